// What the operator asks for waits in tables of its own, since settlement alone writes the ledger.
import type { DataSource, EntityManager } from 'typeorm'
import { readDeployment } from '../db/deployment'
import { takesOrders } from '../db/index-basis'
import type { UnclaimedReason } from '../model'
import { parseRemark } from '../remark/remark'
import type { AccountId } from '../support/account'
import { FatalError } from '../support/errors'
import { changesBetween, type Entry, isDelivered, type State, UNDECIDED } from './entry'
import type { Ledger } from './ledger'
import { REFUNDED_BY_OPERATOR } from './products/errors'

export interface RefundOptions {
  /** Skips the rejection on the host chain, and returns money that arrived locked or, with no host, as a purchase. */
  forced?: boolean
  /** Who gets it, in place of its sender. */
  to?: AccountId
}

interface Facts {
  state: State
  reason: `${UnclaimedReason}` | null
  /** Of an unclaimed payment. */
  remark: string | null
  hasHost: boolean
  /** Whether somebody to send it to has been named before. */
  addressed: boolean
  overpaid: boolean | null
  returned: boolean
}

interface RequestRow {
  payment_id: string
  forced: boolean
  refund_to: AccountId | null
}

const FACTS = `
  SELECT p.state, u.reason, u.remark, t.amount > p.price AS overpaid, p.excess_returned_by_id IS NOT NULL AS returned,
         coalesce(p.refund_to, r.refund_to) IS NOT NULL AS addressed
    FROM payment p JOIN transfer t ON t.id = p.transfer_id
    LEFT JOIN unclaimed_payment u ON u.id = p.id LEFT JOIN settlement.refund_request r ON r.payment_id = p.id
   WHERE p.id = $1`

function refundRefusal(facts: Facts, { forced, to }: RefundOptions): string | undefined {
  const { state, reason, remark, hasHost, addressed, overpaid, returned } = facts
  if (isDelivered({ state })) {
    return `was delivered, so it cannot be refunded${overpaid && !returned ? '. Add --excess to return what was paid above the price' : ''}`
  }
  if (state === 'Refunded') return 'has already been refunded'
  if (reason === 'NoSender' && !to && !addressed) return 'has no sender. Add --to ADDRESS to say who gets it'
  if (reason === 'Locked' && state === 'Unclaimed' && !forced) {
    return 'arrived locked, so the treasury cannot spend it, and a refund would be paid from free money. Add --force to do that'
  }
  if (!hasHost && state === 'Unclaimed' && parseRemark(remark ?? '') && !forced) {
    return 'has the remark of a purchase, which a seller with a host chain may have served. Make sure that none has, and add --force'
  }
  return undefined
}

function excessRefusal({ state, overpaid, returned }: Facts): string | undefined {
  if (!isDelivered({ state })) return 'was not delivered, so it has no excess. Leave out --excess to return all of it'
  if (returned) return 'has had its excess returned already'
  return overpaid ? undefined : 'was not paid above a known price'
}

async function check(
  db: DataSource,
  paymentId: string,
  refusalOf: (facts: Facts) => string | undefined,
): Promise<void> {
  const [facts] = await db.query<Omit<Facts, 'hasHost'>[]>(FACTS, [paymentId])
  if (!facts) throw new FatalError(`There is no payment ${paymentId}.`)
  const deployment = await readDeployment(db)
  const refusal = refusalOf({ ...facts, hasHost: !deployment || takesOrders(deployment.basis) })
  if (refusal) throw new FatalError(`Payment ${paymentId} ${refusal}.`)
}

/** Throws what `requestRefund` would, and asks for nothing. */
export function checkRefund(db: DataSource, paymentId: string, options: RefundOptions): Promise<void> {
  return check(db, paymentId, (facts) => refundRefusal(facts, options))
}

/**
 * Asks settlement to return a payment, or to release its held refund. Like any refund it follows a rejection on the
 * host chain, which a delivery already on its way can beat. `forced` skips the rejection, and with it that guard.
 * With no host chain nothing is delivered, and no refund waits for a rejection.
 */
export async function requestRefund(db: DataSource, paymentId: string, options: RefundOptions = {}): Promise<void> {
  await checkRefund(db, paymentId, options)
  await db.query(
    `INSERT INTO settlement.refund_request AS request (payment_id, forced, refund_to) VALUES ($1, $2, $3)
     ON CONFLICT (payment_id) DO UPDATE SET forced = request.forced OR $2, refund_to = coalesce($3, request.refund_to)`,
    [paymentId, options.forced ?? false, options.to],
  )
}

export async function withdrawRequest(db: DataSource, paymentId: string): Promise<void> {
  await db.query('DELETE FROM settlement.refund_request WHERE payment_id = $1', [paymentId])
}

/** Asks settlement to return what a delivered order was paid above its price. The request stands until that is done. */
export async function requestExcess(db: DataSource, paymentId: string, to?: AccountId): Promise<void> {
  await check(db, paymentId, excessRefusal)
  await db.query(
    `INSERT INTO settlement.excess_request AS request VALUES ($1, $2)
     ON CONFLICT (payment_id) DO UPDATE SET refund_to = coalesce($2, request.refund_to)`,
    [paymentId, to],
  )
}

/** By payment: who gets the excess, where that is not its sender. */
export async function readExcessRequests(tx: EntityManager): Promise<Map<string, AccountId | undefined>> {
  const rows = await tx.query<Omit<RequestRow, 'forced'>[]>('TABLE settlement.excess_request')
  return new Map(rows.map((row) => [row.payment_id, row.refund_to ?? undefined]))
}

export async function dropExcessRequests(tx: EntityManager, paymentIds: string[]): Promise<void> {
  if (paymentIds.length === 0) return
  await tx.query('DELETE FROM settlement.excess_request WHERE payment_id = ANY($1)', [paymentIds])
}

function release(entry: Entry, request: RequestRow | undefined, skipRejection: boolean): Entry {
  if (isDelivered(entry) || entry.state === 'Refunded') return entry
  const undecided = entry.state === 'Unclaimed' || UNDECIDED.includes(entry.state)
  const forced = skipRejection || request?.forced || entry.refundRequest === 'Forced'
  return {
    ...entry,
    state: undecided ? 'Declined' : entry.state,
    error: entry.error ?? { status: REFUNDED_BY_OPERATOR },
    refundRequest: undecided && forced ? 'Forced' : 'Released',
    refundTo: request?.refund_to ?? entry.refundTo,
    hold: undefined,
    refundError: undefined,
  }
}

/**
 * Unclaimed payments that another deployment has rejected at the operator's request, and may not live to refund.
 * An index has the same condition on `record`.
 */
const ASKED_ELSEWHERE = `SELECT p.id FROM settlement.host_record r JOIN payment p ON p.id = r.payment_id
  WHERE r.record LIKE '% error=${REFUNDED_BY_OPERATOR}%' AND r.result = 'done'
    AND p.state = 'Unclaimed' AND p.block_height <= $1`

interface TakeOptions {
  db: DataSource
  ledger: Ledger
  /** There is no host chain on which to reject a payment. */
  skipRejection: boolean
}

/** Moves the operator's requests for finalized payments into the ledger. */
export async function takeRefundRequests(height: number, { db, ledger, skipRejection }: TakeOptions): Promise<void> {
  const asked = await db.query<{ id: string }[]>(
    `SELECT payment_id AS id FROM settlement.refund_request UNION ${ASKED_ELSEWHERE}`,
    [height],
  )
  if (asked.length === 0) return
  await db.transaction(async (tx) => {
    const entries = await ledger.load(tx, height, 'p.id = ANY($2)', [asked.map(({ id }) => id)])
    const [rows] = await tx.query<[RequestRow[]]>(
      'DELETE FROM settlement.refund_request WHERE payment_id = ANY($1) RETURNING *',
      [entries.map(({ id }) => id)],
    )
    const requests = new Map(rows.map((row) => [row.payment_id, row]))
    const released = entries.map((entry) => release(entry, requests.get(entry.id), skipRejection))
    await ledger.write(tx, changesBetween(entries, released))
  })
}
