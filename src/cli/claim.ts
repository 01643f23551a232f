import { hasKey } from '../invoices/identity/claim'
import { readClaim, takeOver } from '../invoices/store/identity'
import type { Context } from '../service/context'
import { confirm } from './confirm'

export async function run(
  { invoices, print, signal }: Context,
  _args: string[],
  { yes }: { yes?: true },
): Promise<void> {
  const { db } = await invoices()
  const claim = await readClaim(db)
  if (claim && hasKey(claim)) return print('This store has the payer key already. Nothing was changed.')
  if (claim?.standing !== 'takingOver') {
    const [{ count }] = await db.query<[{ count: string }]>('SELECT count(*) FROM invoices.invoice')
    print(`Invoices in this store: ${count}. Any other store of the payer key will stop making invoices.`)
    print('Its invoices and webhooks do not come along. To bring them, use `seller-squid restore` instead.')
    if (!yes) await confirm('claim the key for this store', signal)
    await takeOver(db)
  }
  print('The processor claims the key on the chain. Invoices can be made once that is final.')
}
