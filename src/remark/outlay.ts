import type { AccountId } from '../support/account'
import type { Amount } from '../support/token'

/** The record beside a transfer that settles no payment. */
export type Outlay = { amount: Amount; to: AccountId } & (
  | /** Earnings, forwarded from the treasury to the operator's own account. */ { kind: 'payout' }
  | /** What a delivered order was paid above its price. */ { kind: 'excess'; paymentId: string }
)

// It has no outcome, so a reader of payments' records passes it over.
const OUTLAY =
  /^squid\/1 (?:payout|excess payment=([0-9a-f-]+)) amount=(\d+) to=(0x[0-9a-f]{64})(?: asset=(\d+))?(?: \w+=[^\s:]*)*$/

export function formatOutlay(outlay: Outlay): string {
  const { amount, to } = outlay
  const what = outlay.kind === 'payout' ? 'payout' : `excess payment=${outlay.paymentId}`
  return `squid/1 ${what} amount=${amount.planck} to=${to}${amount.assetId === undefined ? '' : ` asset=${amount.assetId}`}`
}

export function parseOutlay(text: string): Outlay | undefined {
  const [, paymentId, planck, to, asset] = OUTLAY.exec(text) ?? []
  if (!planck) return undefined
  const sent = { amount: { planck: BigInt(planck), assetId: asset ? Number(asset) : undefined }, to: to as AccountId }
  return paymentId ? { kind: 'excess', paymentId, ...sent } : { kind: 'payout', ...sent }
}
