import { COMMAND } from '../invoices/decisions/log'
import { addOwnFunds } from '../invoices/funding'
import { openDesk } from '../orders/reports/desk'
import { pickPayment } from '../orders/reports/refund'
import type { Context } from '../service/context'
import { FatalError } from '../support/errors'
import { jsonLine } from '../support/terminal'
import { confirm } from './confirm'

interface Options {
  yes?: true
  json?: true
}

export async function run(context: Context, [id = '']: string[], options: Options): Promise<void> {
  const store = await context.invoices()
  const desk = await openDesk(await context.database(), context.settings())
  const payment = await pickPayment(desk, id.trim(), true)
  const refuse = (why: string): FatalError => new FatalError(`Payment ${payment.id} ${why}, so nothing was done.`)
  if ((await store.till()).payer !== desk.settings.seller.treasury) {
    throw refuse('is in the treasury, and the payer is another account. Send the money to the payer itself')
  }
  if (payment.state !== 'Unclaimed') throw refuse(`is ${payment.state}, and only an unclaimed one can be kept`)
  if (payment.unclaimedReason === 'Locked') throw refuse('arrived locked, and cannot be spent')
  // Its id names its block, which a fork may yet replace.
  if (payment.block > desk.height) throw refuse('is not final yet')

  const what = `${payment.amountTokens} ${payment.token}${payment.paidBy ? ` from ${payment.paidBy}` : ''}`
  process.stderr.write(`Payment ${payment.id} is ${what}. Refunds of invoices will spend it, so it must be yours.\n`)
  if (!options.yes) await confirm('keep it', context.signal)
  await addOwnFunds(store, payment.id, COMMAND)
  context.print(options.json ? jsonLine(payment) : 'Done. Refunds that waited for it go now.')
}
