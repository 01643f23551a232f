// What should be sent for one invoice, and why the rest waits. It only reads.
import type { Outflow } from '../indexer/addresses/history'
import type { InvoiceRecord } from '../remark/invoice-record'
import type { AccountId } from '../support/account'
import { growingPause } from '../support/pause'
import type { Amount } from '../support/token'
import { beyondPaid, unsentRefunds } from './after-sale'
import { type Account, accountsOf, partyOf, succeeded } from './books'
import type { Hold, HoldReason, Invoice, Party } from './invoice'
import type { Position, Positions } from './positions'
import { type Clearance, clearances, feeIn, type ReturnLimits, returnsMade, unaddressedWaits } from './returns'
import { methodOf } from './status'

/** The seller as of one finalized block. */
export interface PlanView extends ReturnLimits {
  height: number
  /** What limits in blocks are multiplied by on this chain. */
  speed: number
  payer: AccountId
  /** Where the shop's money goes. */
  takingsTo: AccountId
  position: Positions
  /** What one transfer costs the payer, in the chain's own token. */
  fee: bigint
  /** REFUND_MIN, where it is set for the token. */
  refundMin(assetId: number | undefined): bigint | undefined
  /** Why this account could not be sent this amount, if it could not. */
  obstacle(amount: Amount, to: AccountId): Promise<HoldReason | undefined>
}

/** A transfer to make, or one that waits, or both: one that has failed is held while it is tried again. */
export interface Step {
  record?: InvoiceRecord
  hold?: Hold
  /** The height from which a failed transfer is tried again. */
  retryAt?: number
  /** The buyer's share goes with this sweep or after it, and so is held whenever the sweep is. */
  holdsBuyer?: boolean
}

/** Six hours of 6 s blocks. */
const LONGEST_PAUSE_BLOCKS = 3600

const least = (a: bigint, b: bigint): bigint => (a < b ? a : b)
const most = (a: bigint, b: bigint): bigint => (a > b ? a : b)

export const partyIn = (record: Pick<Outflow, 'reason'>): Party => partyOf(record) ?? 'buyer'

/** The chain's refusals of this transfer since the last that went through. */
function failuresOf({ outflows }: Invoice, record: InvoiceRecord): Outflow[] {
  const tries = outflows.filter(
    (each) =>
      each.amount.assetId === record.amount.assetId &&
      each.to === record.to &&
      each.ref === record.ref &&
      partyOf(each) === partyOf(record),
  )
  return tries.slice(tries.findLastIndex(succeeded) + 1)
}

/** `view.obstacle` knows assets alone. The chain's own token cannot open an account with less than its minimum either. */
async function obstacleTo({ address, amount, to }: InvoiceRecord, view: PlanView): Promise<HoldReason | undefined> {
  if (amount.assetId !== undefined) return view.obstacle(amount, to)
  const missing = (await view.position(address, undefined)).minimum - amount.planck
  return missing > 0n && (await view.position(to, undefined)).balance < missing ? 'ReceiverNotReady' : undefined
}

/** The step for a transfer that is due. Its pause follows from the chain's records, so a restart does not end it. */
async function attempt(invoice: Invoice, record: InvoiceRecord, view: PlanView): Promise<Step> {
  const about = { party: partyIn(record), assetId: record.amount.assetId, ref: record.ref }
  const reason = await obstacleTo(record, view)
  if (reason) return { hold: { reason, ...about } }
  const failures = failuresOf(invoice, record)
  const last = failures.at(-1)
  if (!last) return { record }
  const hold: Hold = { reason: 'TransferFailed', ...about, detail: last.failure }
  // Once is no fault: the address may have changed after the block from which the amount was worked out.
  const pause = failures.length > 1 ? growingPause(failures.length, 4, LONGEST_PAUSE_BLOCKS * view.speed) : 0
  return view.height >= last.height + pause ? { record, hold } : { hold, retryAt: last.height + pause }
}

function refundReason({ terms, decisions }: Invoice, assetId: number | undefined): InvoiceRecord['reason'] | undefined {
  if (!methodOf(terms, assetId)) return 'unasked'
  if (decisions.owner === 'shop') return 'excess'
  return decisions.owner && (decisions.mark === 'Invalid' ? 'invalid' : 'short')
}

/** The shop's share. It leaves the buyer's, unless that is less than an account may hold. */
async function sweep(invoice: Invoice, account: Account, position: Position, view: PlanView): Promise<Step> {
  const { assetId, dueToShop, owedToBuyer, sentToShop } = account
  const { address, decisions, refundAddress } = invoice
  const { free, minimum } = position
  const held = (reason: HoldReason): Step => ({ hold: { reason, party: 'shop', assetId } })
  const planck = owedToBuyer < minimum ? least(dueToShop + owedToBuyer, free) : least(dueToShop, free - owedToBuyer)
  if (position.frozen) return held('AssetFrozen')
  if (planck <= 0n) return held('NotTransferable')
  // The shop has set its price, however small. A sliver goes too if a refund could not leave it behind.
  const worth = sentToShop === 0n || assetId !== undefined ? minimum : most(minimum, view.fee)
  const blocksRefund = dueToShop < minimum && refundAddress && owedToBuyer >= minimum
  if (planck < worth && !blocksRefund) return held(planck < dueToShop ? 'NotTransferable' : 'TooSmall')
  const reason = decisions.mark === 'Settled' ? 'marked' : 'sale'
  return attempt(invoice, { address, reason, amount: { planck, assetId }, to: view.takingsTo }, view)
}

/** The least that is worth a return of its own. Only an invoice's first may be worth less than its fee. */
async function leastReturn(invoice: Invoice, token: Parameters<typeof feeIn>[0], view: PlanView): Promise<bigint> {
  const set = view.refundMin(token.assetId)
  if (returnsMade(invoice) > 0) return most(set ?? 0n, await feeIn(token, view.fee, view))
  return set ?? (token.assetId === undefined ? view.fee : 0n)
}

/** The buyer's share. `swept` is the step for the shop's, if that is still at the address. */
async function giveBack(
  invoice: Invoice,
  { assetId, owedToBuyer }: Account,
  { balance, free, minimum, frozen }: Position,
  { view, swept, cleared }: { view: PlanView; swept: Step | undefined; cleared: Clearance },
): Promise<Step> {
  const { address, refundAddress: to } = invoice
  const held = (reason: HoldReason): Step => ({ hold: { reason, party: 'buyer', assetId } })
  // A rest that no account may hold cannot stay behind.
  const because = owedToBuyer - cleared.planck < minimum ? undefined : cleared.waits
  const unapproved: Step = { hold: { reason: 'AwaitingApproval', party: 'buyer', assetId, because } }
  const [planck, reason] = [least(because ? cleared.planck : owedToBuyer, free), refundReason(invoice, assetId)]
  if (owedToBuyer < minimum && swept?.record) return {}
  if (owedToBuyer < minimum) return held('TooSmall')
  if (!to) return held('NoRefundAddress')
  if (because && (planck === 0n || !reason)) return unapproved
  // Whose it is has not been decided, since another payment is on its way.
  if (!reason) return {}
  if (frozen) return held('AssetFrozen')
  if (planck < most(minimum, await leastReturn(invoice, { assetId, minimum }, view))) {
    return because ? unapproved : held(planck < owedToBuyer ? 'NotTransferable' : 'TooSmall')
  }
  // The chain would burn what little is left of the shop's, or send it along.
  if (swept && balance > planck && balance - planck < minimum) return swept.hold ? held(swept.hold.reason) : {}
  return attempt(invoice, { address, reason, amount: { planck, assetId }, to }, view)
}

async function stepsFor(invoice: Invoice, account: Account, cleared: Clearance, view: PlanView): Promise<Step[]> {
  const { assetId, dueToShop, owedToBuyer, waiting } = account
  const awaitsMark = waiting > 0n && invoice.decisions.late === 'Restored'
  if (awaitsMark) return [{ hold: { reason: 'AwaitingMark', party: 'shop', assetId } }]
  const parties = [...(dueToShop > 0n ? ['shop' as const] : []), ...(owedToBuyer > 0n ? ['buyer' as const] : [])]
  if (parties.length === 0) return []
  if (invoice.payer !== view.payer) return parties.map((party) => ({ hold: { reason: 'EarlierKey', party, assetId } }))
  const position = await view.position(invoice.address, assetId)
  const mayTake = dueToShop > 0n && invoice.decisions.owner === 'shop'
  const swept = mayTake ? await sweep(invoice, account, position, view) : undefined
  const returned = owedToBuyer > 0n ? await giveBack(invoice, account, position, { view, swept, cleared }) : undefined
  const holdsBuyer = returned && !returned.record && !returned.hold
  return [{ ...swept, holdsBuyer }, returned ?? {}]
}

/** Refunds after a sale, as far as the records leave room for them. */
async function refundSteps(invoice: Invoice, accounts: Account[], view: PlanView): Promise<Step[]> {
  const { address, refundAddress: to, refunds } = invoice
  if (refunds.length === 0) return []
  const [beyond, waits] = [beyondPaid(invoice), await unaddressedWaits(invoice, accounts, view)]
  const steps: Step[] = []
  for (const refund of unsentRefunds(invoice)) {
    const { ref, amount, approvedAt, unaddressed } = refund
    const about = { party: 'buyer' as const, assetId: amount.assetId, ref }
    const because = unaddressed && waits.get(amount.assetId)
    if (beyond.includes(refund)) steps.push({ hold: { reason: 'ExceedsPaid', ...about } })
    else if (approvedAt === undefined) steps.push({ hold: { reason: 'AwaitingApproval', ...about } })
    else if (!to) steps.push({ hold: { reason: 'NoRefundAddress', ...about } })
    else if (because) steps.push({ hold: { reason: 'AwaitingApproval', ...about, because } })
    else steps.push(await attempt(invoice, { address, reason: 'refund', amount, to, ref }, view))
  }
  return steps
}

/** The invoice must have been judged by the view's block, and know of nothing final after it. */
export async function plan(invoice: Invoice, view: PlanView): Promise<Step[]> {
  const accounts = accountsOf(invoice)
  const steps: Step[] = []
  const cleared = await clearances(invoice, accounts, view)
  for (const [i, account] of accounts.entries()) steps.push(...(await stepsFor(invoice, account, cleared[i]!, view)))
  return [...steps, ...(await refundSteps(invoice, accounts, view))].filter(({ record, hold }) => record ?? hold)
}
