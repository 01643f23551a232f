import type { Runtime } from '@subsquid/substrate-runtime'
import { payCall } from '../../chain/assets'
import { remarkCall } from '../../chain/calls'
import { formatOutlay } from '../../remark/outlay'
import { formatRecord } from '../../remark/record'
import { formatRemark, type Outcome, receiptFor } from '../../remark/remark'
import type { Item } from '../../settlement/packing'
import { type AccountId, parseAccount } from '../../support/account'
import type { Amount } from '../../support/token'
import { type Entry, recordOf } from '../entry'

/** What the payer is to do for one payment. */
export type Duty =
  { kind: 'receipt'; entry: Entry } | { kind: 'refund' | 'excess'; entry: Entry; amount: Amount; to: AccountId }

function senderOf({ id, payer }: Entry): AccountId {
  const account = parseAccount(payer)
  if (!account) throw new Error(`The payer of ${id} is not an account`)
  return account
}

/** A payment that has its verdict is due a receipt, or all of its money. */
export function closingDuty(entry: Entry): Duty {
  if (entry.state === 'Delivered') return { kind: 'receipt', entry }
  const amount = { planck: entry.amount, assetId: entry.token.assetId }
  return { kind: 'refund', entry, amount, to: entry.refundTo ?? senderOf(entry) }
}

/** The return of what a delivered order was paid above its price. */
export function excessDuty(entry: Entry, to: AccountId | undefined): Duty {
  const amount = { planck: entry.amount - (entry.price ?? entry.amount), assetId: entry.token.assetId }
  return { kind: 'excess', entry, amount, to: to ?? senderOf(entry) }
}

export function itemFor(duty: Duty, runtime: Runtime): Item & { entry: Entry } {
  const { entry } = duty
  const key = `${entry.id} ${duty.kind}`
  if (duty.kind === 'excess') {
    const { amount, to } = duty
    const record = formatOutlay({ kind: 'excess', paymentId: entry.id, amount, to })
    return { entry, key, calls: [payCall(runtime, to, amount), remarkCall(runtime, record)], cost: amount }
  }
  const refund = duty.kind === 'refund' ? duty : undefined
  const outcome: Outcome = refund ? 'refunded' : 'delivered'
  const calls = [
    ...(refund ? [payCall(runtime, refund.to, refund.amount)] : []),
    // An unclaimed payment gets no receipt: its opId, if it has one, is another order's.
    ...(entry.order ? [remarkCall(runtime, formatRemark(receiptFor(entry.order.remark, outcome)))] : []),
    remarkCall(runtime, formatRecord(recordOf(entry, outcome))),
  ]
  return { entry, key, calls, cost: refund?.amount }
}
