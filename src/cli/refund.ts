import { createInterface } from 'node:readline'
import type { Settings } from '../config/settings'
import { tokenOf } from '../db/deployment'
import { obstacles } from '../ops/desk/advice'
import { type Desk, openDesk } from '../ops/desk/desk'
import { awaitFinality } from '../ops/desk/finality'
import { afterRequest, pickPayment, riskOfForcing } from '../ops/desk/refund'
import { jsonLine } from '../ops/desk/text'
import type { PaymentView } from '../ops/payment-view'
import { checkRefund, requestExcess, requestRefund } from '../orders/refund-request'
import { type AccountId, formatAccount, NOBODY, parseAccount } from '../support/account'
import { formatAmount } from '../support/amount'
import { FatalError, UsageError } from '../support/errors'
import { printable } from '../support/text'
import type { Context } from './context'

interface Options {
  payment?: true
  to?: string
  excess?: true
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

function readReceiver({ to }: Options, { seller }: Settings): AccountId | undefined {
  if (to === undefined) return undefined
  const account = parseAccount(to.trim())
  if (!account || account === NOBODY) throw new UsageError('--to must be an SS58 address, or 32 bytes in hex.')
  if (account === seller.treasury) throw new UsageError('--to is the treasury, where the money is already.')
  return account
}

interface Asked {
  desk: Desk<Settings>
  payment: PaymentView
  to: AccountId | undefined
  /** Who gets the money, as it is shown. */
  receiver: string
}

/** What was asked for, and what comes of it. */
interface Answer {
  what: string
  next: string
  fields: object
}

async function returnAll(
  { desk, payment, to, receiver }: Asked,
  options: Options,
  signal: AbortSignal,
): Promise<Answer> {
  await checkRefund(desk.db, payment.id, { forced: options.force, to })
  const risk = options.force && (await riskOfForcing(payment, receiver, desk))
  if (risk) {
    process.stderr.write(`${risk}\n`)
    if (!options.yes && !(await confirmed(signal))) {
      throw new FatalError('Nothing was done. In a script, add --yes to agree.')
    }
  }
  const forced = Boolean(risk)
  await requestRefund(desk.db, payment.id, { forced, to })
  // The request comes first, so that the pass which finds the payment final does not deliver it.
  if (payment.block > desk.height) {
    process.stderr.write(`Waiting for block ${payment.block} to become final…\n`)
    await awaitFinality(desk, payment, signal)
  }
  return {
    what: `payment ${payment.id}: ${payment.amountTokens}`,
    next: afterRequest(payment, forced, desk),
    fields: { refundRequest: forced ? 'Forced' : (payment.refundRequest ?? 'Released'), forced },
  }
}

async function returnExcess({ desk, payment, to }: Asked, { force }: Options): Promise<Answer> {
  // The first release passes over the record of a returned excess, which a later one beside it may have sent.
  if (!force && payment.block < (desk.deployment.depositsFrom ?? Infinity)) {
    throw new FatalError(
      `Payment ${payment.id} was indexed by an earlier version, which would not have noticed the return of its excess. ` +
        'If no other database has been used for that, add --force. Otherwise re-index first.',
    )
  }
  await requestExcess(desk.db, payment.id, to)
  const excess = BigInt(payment.amountPlanck) - BigInt(payment.pricePlanck ?? 0)
  const { decimals } = tokenOf(desk.deployment, payment.assetId ?? undefined)
  return {
    what: `the excess of payment ${payment.id}: ${formatAmount(excess, decimals)}`,
    next: ['The processor will send it.', ...obstacles(desk.problems)].join(' '),
    fields: { forced: false, excessPlanck: String(excess) },
  }
}

export async function run(context: Context, [id = '']: string[], options: Options): Promise<void> {
  const { print, signal } = context
  const to = readReceiver(options, context.settings())
  const desk = await openDesk(await context.database(), context.settings())
  const payment = await pickPayment(desk, id, options.payment === true)
  const refundTo = to ? formatAccount(to, desk.deployment.sellerPrefix) : payment.refundTo
  const asked = { desk, payment, to, receiver: refundTo ?? payment.paidBy }

  const { what, next, fields } = await (options.excess
    ? returnExcess(asked, options)
    : returnAll(asked, options, signal))
  if (options.json) return print(jsonLine({ ...payment, refundTo, ...fields, next }))
  print(printable(`Asked to return ${what} ${payment.token} to ${asked.receiver}.`))
  print(printable(next))
  print(`Follow it with \`seller-squid orders ${payment.id}\`.`)
}
