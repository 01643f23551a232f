import { hasHost, type Settings } from '../../config/settings'
import { tokenOf } from '../../db/deployment'
import { formatAmount } from '../../support/amount'
import { isDelivered } from '../entry'
import type { PaymentView } from '../payment-view'
import { describeError } from '../products/errors'
import { adviceFor } from './advice'
import type { Desk } from './desk'

export interface Step {
  /** ISO 8601. */
  at: string
  chain: 'seller' | 'host'
  block: number
  what: string
}

export interface Story extends PaymentView {
  /** Whether its block is finalized. Until then it can still vanish. */
  final: boolean
  steps: Step[]
  next: string
}

interface Facts {
  id: string
  validated_at_block: number | null
  validated_at_time: Date
  validated_at_head: boolean | null
  requested: boolean
}

interface Attempt {
  id: string
  chain: Step['chain']
  block: number
  time: Date
  outcome: string
  failure: string | null
}

const FACTS = `SELECT id, validated_at_block, validated_at_time, validated_at_head,
       EXISTS (SELECT FROM settlement.refund_request WHERE payment_id = id)
         OR EXISTS (SELECT FROM settlement.excess_request WHERE payment_id = id) AS requested
  FROM payment WHERE id = ANY($1)`

const FAILED_ATTEMPTS = `
  SELECT payment_id AS id, 'host' AS chain, height AS block, time, split_part(record, ' ', 3) AS outcome, failure
    FROM settlement.host_record WHERE payment_id = ANY($1) AND result <> 'done'
  UNION ALL
  SELECT split_part(record, ' ', 2), 'seller', block_height, time, split_part(record, ' ', 3), failure
    FROM seller_record WHERE failure IS NOT NULL AND split_part(record, ' ', 2) = ANY($1)
  ORDER BY time, block`

const UNCLAIMED: Record<NonNullable<PaymentView['unclaimedReason']>, string> = {
  NoRemark: 'no purchase remark stood beside the transfer',
  InvalidRemark: 'its remark is not a purchase from this seller',
  DuplicateOpId: 'an earlier order has its opId',
  NoSender: 'it was deposited with no sender, as money from another chain is',
  Locked: 'it came with a vesting schedule, or in reserve',
  AssetsNotOpen: 'asset payments start no order before ASSETS_START_BLOCK',
}

function describeAttempt({ chain, outcome, failure }: Attempt): string {
  const delivery = chain === 'host' ? 'delivery' : 'receipt'
  const what = outcome === 'delivered' ? delivery : outcome === 'rejected' ? 'rejection' : 'refund'
  return failure ? `A ${what} failed: ${failure}` : `A ${what} reported neither success nor failure`
}

function stepsOf(payment: PaymentView, facts: Facts | undefined, attempts: Attempt[], desk: Desk<Settings>): Step[] {
  const { pricePlanck, error, unclaimedReason, decidedAt, decidedAtBlock, closedAt, closedAtBlock } = payment
  const product = desk.products.find(({ id }) => id === payment.product)
  const delivered = isDelivered(payment)
  const why = product && error ? `: ${error} (${describeError(product, error, payment.errorDetail).reason})` : ''
  const money = `${payment.amountTokens} ${payment.token}`
  const steps: Step[] = []
  const add = (at: string, chain: Step['chain'], block: number, what: string): unknown =>
    steps.push({ at, chain, block, what })
  const addAttempts = (chain: Step['chain']): void => {
    for (const attempt of attempts.filter((each) => each.chain === chain)) {
      add(attempt.time.toISOString(), chain, attempt.block, describeAttempt(attempt))
    }
  }

  const unclaimed = unclaimedReason ? `; unclaimed, since ${UNCLAIMED[unclaimedReason]}` : ''
  add(payment.paidAt, 'seller', payment.block, `Paid ${money}${unclaimed}`)
  if (facts && facts.validated_at_block !== null) {
    const where = facts.validated_at_head ? ', at the head, since the node had pruned the mapped block' : ''
    const price =
      pricePlanck && formatAmount(pricePlanck, tokenOf(desk.deployment, payment.assetId ?? undefined).decimals)
    const what = `Checked against the rules${where}${price ? `; the price is ${price} ${payment.token}` : ''}`
    add(facts.validated_at_time.toISOString(), 'host', facts.validated_at_block, what)
  }
  addAttempts('host')
  if (decidedAt && decidedAtBlock !== null) {
    add(decidedAt, 'host', decidedAtBlock, delivered ? 'Delivered' : `Rejected${why}`)
  }
  addAttempts('seller')
  if (closedAt && closedAtBlock !== null) {
    const refunded = `Refunded${decidedAt || !hasHost(desk.settings) ? ` ${money}` : ', with no rejection on the host chain'}`
    add(closedAt, 'seller', closedAtBlock, delivered ? 'Receipt sent' : refunded)
  }
  return steps
}

/** What has happened to each payment, and what comes next. */
export async function tellStories(desk: Desk<Settings>, payments: PaymentView[]): Promise<Story[]> {
  const ids = [payments.map(({ id }) => id)]
  const facts = new Map((await desk.db.query<Facts[]>(FACTS, ids)).map((row) => [row.id, row]))
  const attempts = await desk.db.query<Attempt[]>(FAILED_ATTEMPTS, ids)
  return payments.map((payment) => {
    const known = facts.get(payment.id)
    const tried = attempts.filter(({ id }) => id === payment.id)
    return {
      ...payment,
      final: payment.block <= desk.height,
      steps: stepsOf(payment, known, tried, desk),
      next: adviceFor(payment, known?.requested ?? false, desk),
    }
  })
}
