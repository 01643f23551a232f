import type { EntityManager } from 'typeorm'
import { remarkJson } from '../indexer/remark-json'
import type { OrderRefundStatus } from '../model'
import { type Change, type Entry, isDelivered, ORDER_STATUS } from './entry'
import { describeError } from './products/errors'
import type { Product } from './products/product'

function refundStatus(entry: Entry): `${OrderRefundStatus}` {
  if (entry.state === 'Refunded') return 'Fulfilled'
  if (isDelivered(entry)) return 'None'
  if (entry.hold === 'RefundFailed') return 'Failed'
  return entry.state === 'Rejected' || entry.refundRequest ? 'Waiting' : 'None'
}

function orderRow(product: Product, entry: Entry): object {
  const { error, price, refundError, closedBy } = entry
  const status = ORDER_STATUS[entry.state]
  const delivered = isDelivered(entry)
  return {
    id: entry.order?.remark.opId,
    status,
    refund_status: refundStatus(entry),
    overpayment: delivered && price !== undefined ? String(entry.amount - price) : undefined,
    error_registration: status === 'Failed' && error ? describeError(product, error.status, error.detail) : undefined,
    error_refund: refundError && { module: 'Balances', status: 'ErrorRefundFailed', reason: refundError },
    block_hash_uname_host_chain: delivered ? entry.decided?.hash : undefined,
    [delivered ? 'confirmation_rmrk' : 'refund_rmrk']: closedBy?.receipt && remarkJson(product, closedBy.receipt),
  }
}

async function projectOrders(tx: EntityManager, product: Product, changes: Change[]): Promise<void> {
  await tx.query(
    `UPDATE ${product.table} o
        SET status = next.status,
            refund_status = next.refund_status,
            overpayment = next.overpayment,
            error_registration = next.error_registration,
            error_refund = next.error_refund,
            block_hash_uname_host_chain = next.block_hash_uname_host_chain,
            confirmation_rmrk = next.confirmation_rmrk,
            refund_rmrk = next.refund_rmrk,
            hold_reason = p.hold_reason,
            price = p.price,
            validated_at_block = p.validated_at_block,
            validated_at_head = p.validated_at_head,
            updated_at_block = coalesce(r.block_height, o.created_at_block),
            updated_at_time = coalesce(r.time, o.created_at_time),
            refund_tx_id = r.refund_tx_id,
            confirmed_block_hash_seller_chain = CASE WHEN p.state = 'Completed' THEN r.block_hash END,
            confirmed_remark_call_id = CASE WHEN p.state = 'Completed' THEN r.receipt_call_id END,
            refund_block_hash_seller_chain = CASE WHEN p.state = 'Refunded' THEN r.block_hash END,
            refund_remark_call_id = CASE WHEN p.state = 'Refunded' THEN r.receipt_call_id END
       FROM json_populate_recordset(NULL::${product.table}, $1) AS next
       JOIN payment p ON p.op_id = next.id
       LEFT JOIN seller_record r ON r.id = p.closed_by_id
      WHERE o.id = next.id`,
    [JSON.stringify(changes.map(({ after }) => orderRow(product, after)))],
  )
  const delivered = changes.flatMap(({ before, after }) =>
    after.order && isDelivered(after) && !isDelivered(before)
      ? [{ opId: after.order.remark.opId, block: after.decided }]
      : [],
  )
  if (delivered.length > 0) await product.onDelivered?.(tx, delivered)
}

async function projectUnclaimed(tx: EntityManager, changes: Change[]): Promise<void> {
  await tx.query(
    `UPDATE unclaimed_payment u
        SET refund_status = next.refund_status, refund_tx_id = r.refund_tx_id
       FROM unnest($1::varchar[], $2::text[]) AS next (id, refund_status)
       JOIN payment p USING (id)
       LEFT JOIN seller_record r ON r.id = p.closed_by_id
      WHERE u.id = next.id`,
    [changes.map(({ after }) => after.id), changes.map(({ after }) => refundStatus(after))],
  )
  // Its record shows that it was an order, under settings by which the remark could be read.
  const orders = changes.filter(({ after }) => isDelivered(after) || after.validated)
  if (orders.length === 0) return
  await tx.query(
    `WITH claimed AS (DELETE FROM unclaimed_payment WHERE id = ANY($1) RETURNING id, remark)
     UPDATE payment p SET remark = claimed.remark FROM claimed WHERE p.id = claimed.id`,
    [orders.map(({ after }) => after.id)],
  )
}

/** Shows ledger changes, which must be written already, in the rows that dapps read. */
export async function project(tx: EntityManager, changes: Change[]): Promise<void> {
  for (const product of new Set(changes.map(({ after }) => after.order?.product))) {
    const own = changes.filter(({ after }) => after.order?.product === product)
    await (product ? projectOrders(tx, product, own) : projectUnclaimed(tx, own))
  }
}
