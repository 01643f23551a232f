import { createInterface } from 'node:readline'
import { openDesk } from '../ops/desk/desk'
import { awaitFinality } from '../ops/desk/finality'
import { afterRequest, pickPayment, riskOfForcing } from '../ops/desk/refund'
import { jsonLine } from '../ops/desk/text'
import { requestRefund } from '../settlement/refund-request'
import { FatalError } from '../support/errors'
import { printable } from '../support/text'
import type { Context } from './context'

interface Options {
  payment?: true
  force?: true
  yes?: true
  json?: true
}

/** The end of the input is a no. */
async function confirmed(signal: AbortSignal): Promise<boolean> {
  process.stderr.write('Type "yes" to refund it anyway: ')
  for await (const answer of createInterface({ input: process.stdin, signal })) return /^y(es)?$/i.test(answer.trim())
  process.stderr.write('\n')
  return false
}

export async function run(context: Context, [id = '']: string[], options: Options): Promise<void> {
  const { print, signal } = context
  const desk = await openDesk(await context.database(), context.settings())
  const payment = await pickPayment(desk, id, options.payment === true)

  const risk = options.force && riskOfForcing(payment, desk)
  if (risk) {
    process.stderr.write(`${risk}\n`)
    if (!options.yes && !(await confirmed(signal))) {
      throw new FatalError('Nothing was done. In a script, add --yes to agree.')
    }
  }
  const forced = Boolean(risk)
  await requestRefund(desk.db, payment.id, { forced })
  // The request comes first, so that the pass which finds the payment final does not deliver it.
  if (payment.block > desk.height) {
    process.stderr.write(`Waiting for block ${payment.block} to become final…\n`)
    await awaitFinality(desk, payment, signal)
  }

  const next = afterRequest(payment, forced, desk)
  if (options.json)
    return print(
      jsonLine({ ...payment, refundRequest: forced ? 'Forced' : (payment.refundRequest ?? 'Released'), forced, next }),
    )
  print(
    printable(`Asked to return payment ${payment.id}: ${payment.amountTokens} ${payment.token} to ${payment.paidBy}.`),
  )
  print(printable(next))
  print(`Follow it with \`seller-squid orders ${payment.id}\`.`)
}
