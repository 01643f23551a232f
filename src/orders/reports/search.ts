import { hasHost, type Settings } from '../../config/settings'
import { formatAccount, parseAccount } from '../../support/account'
import type { Period } from '../../support/period'
import { allOf, type Bind, createParams } from '../../support/sql'
import type { State } from '../entry'
import { type PaymentView, SELECT_VIEWS } from '../payment-view'
import type { Desk } from './desk'

/** Every condition that is given must hold. */
export interface Filter extends Period {
  /** A payment id, an opId, an item, a name without its ending, the payer's or target's address, or a payment's or refund's extrinsic hash. */
  search?: string
  /** A payment id or an opId, and nothing else. */
  id?: string
  /** A payment id. */
  payment?: string
  states?: State[]
  product?: string
  held?: boolean
  /** The highest block. */
  height?: number
}

// An unclaimed payment's remark counts too: a buyer knows the opId that they wrote, whatever came of it.
const OP_ID = "split_part(remark, '::', 5)"
const ITEM = "lower(split_part(remark, '::', 7))"

// These two are as the indexes have them, which hold only the start of a stranger's text.
const startOf = (text: string): string => `left(${text}, 64)`
const nameIn = (item: string): string => startOf(`split_part(${item}, '.', 1)`)

/** An opId may itself begin or end with a space, so the text is tried both as it is and trimmed. */
function byId(id: string, bind: Bind): string[] {
  const texts = [id, id.trim()].map((text) => `${bind(text)}::text`)
  return [
    `SELECT id FROM payment WHERE id IN (${texts}) OR op_id IN (${texts})`,
    `SELECT id FROM unclaimed_payment WHERE ${startOf(OP_ID)} IN (${texts.map(startOf)}) AND nullif(${OP_ID}, '') IN (${texts})`,
  ]
}

function byAnything(search: string, { products, settings, deployment }: Desk<Settings>, bind: Bind): string[] {
  const text = search.trim()
  const sources = byId(search, bind)
  const account = parseAccount(text)
  if (!account) {
    const wanted = `nullif(lower(${bind(text)}), '')`
    const item = `${nameIn(ITEM)} = ${nameIn(wanted)} AND ${wanted} IN (${ITEM}, split_part(${ITEM}, '.', 1))`
    return [...sources, `SELECT id FROM payment WHERE ${item}`, `SELECT id FROM unclaimed_payment WHERE ${item}`]
  }
  const prefix = hasHost(settings) ? settings.host.ss58Prefix : deployment.sellerPrefix
  // In hex, an account and a hash look alike.
  const [address, hash] = [bind(formatAccount(account, prefix)), bind(account)]
  return [
    ...sources,
    `SELECT id FROM transfer WHERE from_id = ${address} OR extrinsic_hash = ${hash}`,
    ...products.map(({ table }) => `SELECT payment_id FROM ${table} WHERE target_id = ${address}`),
    ...['closed_by_id', 'excess_returned_by_id'].map(
      (record) => `SELECT payment.id FROM payment
       JOIN seller_record ON seller_record.id = ${record}
       JOIN transfer ON transfer.id = refund_tx_id WHERE extrinsic_hash = ${hash}`,
    ),
  ]
}

/** A query for the rows of `PaymentView`, without an order. */
export function selectPayments(desk: Desk<Settings>, filter: Filter): { sql: string; params: unknown[] } {
  const { search, id, payment, states, product, held, from, before, height } = filter
  const { params, bind } = createParams()
  const among = (sources: string[]): string => `p.id = ANY(ARRAY(${sources.join(' UNION ')}))`
  const conditions = [
    search !== undefined && among(byAnything(search, desk, bind)),
    id !== undefined && among(byId(id, bind)),
    payment !== undefined && `p.id = ${bind(payment.trim())}`,
    states && `p.state = ANY(${bind(states)})`,
    product !== undefined && `p.product = ${bind(product)}`,
    held && 'p.hold_reason IS NOT NULL',
    from && `p.paid_at >= ${bind(from)}`,
    before && `p.paid_at < ${bind(before)}`,
    height !== undefined && `p.block_height <= ${bind(height)}`,
  ]
  return { sql: `${SELECT_VIEWS} WHERE ${allOf(conditions)}`, params }
}

/** The newest payments that pass the filter, newest first. */
export async function findPayments(desk: Desk<Settings>, filter: Filter, limit: number): Promise<PaymentView[]> {
  const { sql, params } = selectPayments(desk, filter)
  const rows = await desk.db.query<PaymentView[]>(`${sql} ORDER BY p.id DESC LIMIT $${params.length + 1}`, [
    ...params,
    limit,
  ])
  return rows.map(desk.toView)
}
