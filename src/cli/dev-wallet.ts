// Pays the sandbox's invoices, as a buyer's wallet would: with a plain transfer.
import { blake2AsHex } from '@polkadot/util-crypto'
import { payCall, readHolding } from '../chain/assets'
import { readAccount } from '../chain/balance'
import { createChain } from '../chain/chain'
import { SANDBOX_NODE } from '../chain/identity'
import { connectRpc } from '../chain/rpc-pool'
import { createSigner } from '../chain/signer'
import type { Context } from '../service/context'
import { type AccountId, formatAccount } from '../support/account'
import { formatMoney } from '../support/amount'
import { UsageError } from '../support/errors'
import { silentLog } from '../support/log'
import { isLoopback } from '../support/loopback'
import type { DevPayment } from './dev-payment'

export interface DevWallet {
  /** Resolves to the extrinsic's hash once the node has taken it. */
  pay(to: AccountId, payment: DevPayment): Promise<string>
}

/** Refuses any chain but the sandbox's. */
export async function openDevWallet(
  url: string | undefined,
  suri: string,
  { shutdown }: Pick<Context, 'shutdown'>,
): Promise<DevWallet> {
  const noSandbox = new UsageError(
    'No sandbox is running. Start `seller-squid sandbox`: only its invoices can be paid so.',
  )
  if (!url || !isLoopback(new URL(url))) throw noSandbox
  const rpc = connectRpc({ urls: [url], log: silentLog })
  shutdown.add(rpc.close)
  // A port on this machine may well lead to a real chain.
  if ((await rpc.call('system_name').catch(() => undefined)) !== SANDBOX_NODE) throw noSandbox
  const [chain, signer] = [createChain(rpc), await createSigner(suri)]

  return {
    async pay(to, payment) {
      const { planck, assetId, minimum } = payment
      const state = await chain.stateAt(await chain.finalized())
      const balanceOf = async (who: AccountId): Promise<bigint> =>
        assetId === undefined
          ? (await readAccount(state, who)).free
          : ((await readHolding(state, assetId, who))?.balance ?? 0n)
      const has = await balanceOf(signer.account)
      // The margin is for the fee, and for what the account must keep.
      if (planck + 10n * minimum > has) throw new UsageError(`${suri} has only ${formatMoney(has, payment)}. Pay less.`)
      if (planck + (await balanceOf(to)) < minimum) {
        throw new UsageError(`The chain lets an address hold no less than ${formatMoney(minimum, payment)}. Pay more.`)
      }
      const nonce = await rpc.call<number>('system_accountNextIndex', [formatAccount(signer.account)])
      const genesisHash = await chain.genesisHash()
      const { bytes } = signer.sign(payCall(state.runtime, to, payment), { state, genesisHash, nonce })
      await rpc.call('author_submitExtrinsic', [bytes])
      return blake2AsHex(bytes)
    },
  }
}
