// Pays an invoice on the sandbox's Starknet.
import { z } from 'zod'
import { defaultTimings } from '../chain/rpc-pool/timings'
import type { Invoice } from '../invoices/invoice'
import { SANDBOX_TRANSFER } from '../sandbox/starknet/live'
import type { Context } from '../service/context'
import { createNode } from '../starknet/node'
import { formatMoney } from '../support/amount'
import { UsageError } from '../support/errors'
import { silentLog } from '../support/log'
import { planckOf } from './dev-payment'

/** Returns the transaction's hash, and whether it counts: only the first of the exact amount does, in time. */
export async function payOnStarknet(
  context: Context,
  { terms: { starknet: terms, expiresAt }, starknet }: Invoice,
  { token, amount, say }: { token: string; amount?: string; say: (line: string) => void },
): Promise<{ hash: string; counts: boolean }> {
  const [url] = context.settings().invoices?.starknet?.rpcUrls ?? []
  if (!url || !terms) throw new UsageError('The invoice does not take Starknet. Start the sandbox with --starknet.')
  const method = terms.methods.find(({ name }) => name === token)
  if (!method)
    throw new UsageError(`On Starknet the invoice takes ${terms.methods.map(({ name }) => name).join(', ')}.`)
  const planck = amount === undefined ? method.planck : planckOf(amount, method)
  const node = createNode({ url, timings: defaultTimings, log: silentLog })
  context.shutdown.add(node.close)
  say(`Alice pays ${formatMoney(planck, method)} on Starknet. This is the sandbox, and its money is not real.`)
  const hash = await node.call(SANDBOX_TRANSFER, [method.contract, terms.address, String(planck)], z.string())
  const isFirst = !starknet?.payments.some(({ contract, assigned }) => contract === method.contract && !assigned)
  return { hash, counts: planck === method.planck && isFirst && Date.now() <= expiresAt }
}
