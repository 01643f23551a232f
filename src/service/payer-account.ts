import { createSigner } from '../chain/signer'
import type { AccountId } from '../support/account'
import type { Context } from './context'

/** The payer's account, for a command that needs no key but may have it in its settings. */
export async function payerIfKnown({ config }: Pick<Context, 'config'>): Promise<AccountId | undefined> {
  const suri = config.payerSuri()
  return suri === undefined ? undefined : (await createSigner(suri)).account
}
