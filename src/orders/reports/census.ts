import type { DataSource } from 'typeorm'
import { HoldReason, PaymentState, UnclaimedReason } from '../../model'
import { type Hold, OPEN, type State } from '../entry'
import type { Product } from '../products/product'

/** Some payments, in any token. */
export interface Sum {
  count: number
  /** Of those in the chain's own token, in planck. */
  amount: string
  /** Of those in each asset, by its name. Left out when there are none. */
  assets?: Record<string, string>
}

export interface OpenOrder {
  payment: string
  opId: string
  product: string
  state: State
  hold: Hold | null
  /** ISO 8601. */
  paidAt: string
}

/** The ledger in figures. Every product, state and reason is listed, with zero where there is nothing. */
export interface Census {
  /** By product, then by state. */
  orders: Record<string, Record<Exclude<State, 'Unclaimed'>, number>>
  /** Without the reasons that only a host chain gives, if there is none. */
  held: Partial<Record<Hold, Sum>>
  /** What started no order, and is not being returned. */
  unclaimed: Record<`${UnclaimedReason}`, Sum>
  oldestOpen: OpenOrder | null
  /** The oldest open order that is not held, and so should end soon. */
  oldestUnheld: OpenOrder | null
}

const ORDER_STATES = Object.values(PaymentState).filter((state) => state !== PaymentState.Unclaimed)
const HOST_HOLDS: Hold[] = ['HostStalled', 'HistoryUnavailable', 'DeliveryUnproven', 'NotPermitted']

const COUNTS = `SELECT product, state, count(*)::int FROM payment WHERE state = ANY($1) AND product IS NOT NULL GROUP BY 1, 2
  UNION ALL SELECT product, state, count::int FROM settlement.closed_orders`
const ASSET = 'CASE WHEN t.asset_id IS NOT NULL THEN t.token END AS asset'
/** Of an order that was delivered, only its excess can be held. */
const HELD = `SELECT p.hold_reason AS reason, ${ASSET}, count(*)::int, sum(t.amount - CASE WHEN p.state = 'Completed' THEN p.price ELSE 0 END) AS amount
  FROM payment p JOIN transfer t ON t.id = p.transfer_id
 WHERE p.hold_reason IS NOT NULL GROUP BY 1, 2`
const UNCLAIMED = `SELECT u.reason, ${ASSET}, count(*)::int, sum(t.amount) AS amount
  FROM unclaimed_payment u JOIN transfer t ON t.id = u.transfer_id WHERE u.refund_status = 'None' GROUP BY 1, 2`
const OLDEST = `SELECT DISTINCT ON (hold_reason IS NULL)
       id AS payment, op_id AS "opId", product, state, hold_reason AS hold, paid_at AS "paidAt"
  FROM payment WHERE state = ANY($1) AND product IS NOT NULL ORDER BY hold_reason IS NULL, id`

function tabulate<Key extends string, Value>(keys: Key[], value: (key: Key) => Value): Record<Key, Value> {
  return Object.fromEntries(keys.map((key) => [key, value(key)])) as Record<Key, Value>
}

type SumRow = Sum & { reason: string; asset: string | null }

function byReason<Reason extends string>(reasons: Reason[], rows: SumRow[]): Record<Reason, Sum> {
  return tabulate(reasons, (reason) => {
    const own = rows.filter((row) => row.reason === reason)
    const assets = own.flatMap(({ asset, amount }) => (asset === null ? [] : [[asset, amount]]))
    return {
      count: own.reduce((total, { count }) => total + count, 0),
      amount: own.find(({ asset }) => asset === null)?.amount ?? '0',
      ...(assets.length > 0 && { assets: Object.fromEntries(assets) }),
    }
  })
}

export function takeCensus(db: DataSource, products: Product[]): Promise<Census> {
  return db.transaction('REPEATABLE READ', async (tx) => {
    const counts = await tx.query<{ product: string; state: State; count: number }[]>(COUNTS, [OPEN])
    const oldest = (await tx.query<(Omit<OpenOrder, 'paidAt'> & { paidAt: Date })[]>(OLDEST, [OPEN]))
      .map((order) => ({ ...order, paidAt: order.paidAt.toISOString() }))
      .sort((a, b) => (a.payment < b.payment ? -1 : 1))
    const held = await tx.query<SumRow[]>(HELD)
    const canOccur = (hold: Hold): boolean =>
      products.length > 0 || !HOST_HOLDS.includes(hold) || held.some(({ reason }) => reason === hold)
    const countOf = (product: string, state: State): number =>
      counts.find((row) => row.product === product && row.state === state)?.count ?? 0
    return {
      orders: tabulate(
        products.map(({ id }) => id),
        (product) => tabulate(ORDER_STATES, (state) => countOf(product, state)),
      ),
      held: byReason(Object.values(HoldReason).filter(canOccur), held),
      unclaimed: byReason(Object.values(UnclaimedReason), await tx.query(UNCLAIMED)),
      oldestOpen: oldest[0] ?? null,
      oldestUnheld: oldest.find(({ hold }) => hold === null) ?? null,
    }
  })
}
