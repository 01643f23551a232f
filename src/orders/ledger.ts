import type { DataSource, EntityManager } from 'typeorm'
import { parseRemark } from '../remark/remark'
import type { Change, Entry } from './entry'
import type { Product } from './products/product'
import { project } from './projection'

/** Told of changes inside the transaction that makes them, so that it sees each one once. */
export type PaymentObserver = (tx: EntityManager, changes: Change[]) => Promise<void>

export interface Ledger {
  /** The payments at or below `height` that meet `where`, in chain order. `where` is SQL over `p` and its transfer `t`, from `$2` on. */
  load(tx: EntityManager, height: number, where: string, params?: unknown[]): Promise<Entry[]>
  /** Writes the changes and their orders. Throws if another process has moved one of the payments on. */
  write(tx: EntityManager, changes: Change[]): Promise<void>
  /** `write`, in a transaction of its own. */
  save(changes: Change[]): Promise<void>
}

type Nullable<T> = { [K in keyof T]-?: Exclude<T[K], undefined> | null }

interface PaymentRow extends Nullable<{
  product: string
  remark: string
  hold_reason: Entry['hold']
  refund_request: Entry['refundRequest']
  finalized_at: Date
  price: string
  validated_at_head: boolean
  validated_at_block: number
  error_status: string
  error_detail: string
  decided_at_hash: string
  refund_error: string
  refund_to: Entry['refundTo']
  asset_id: number
  closed_by_id: string
  closing_receipt: string
  excess_returned_by_id: string
}> {
  id: string
  block_height: number
  paid_at: Date
  amount: string
  token: string
  from_id: string
  state: Entry['state']
  // These are set whenever the nullable column of their group is.
  validated_at_time: Date
  decided_at_block: number
  decided_at_time: Date
}

function toEntry(row: PaymentRow, products: Product[]): Entry {
  const product = products.find(({ id }) => id === row.product)
  const remark = parseRemark(row.remark ?? '')
  if (row.product !== null && !(product && remark)) throw new Error(`The order of payment ${row.id} cannot be read`)
  return {
    id: row.id,
    blockHeight: row.block_height,
    paidAt: row.paid_at.getTime(),
    token: { name: row.token, assetId: row.asset_id ?? undefined },
    amount: BigInt(row.amount),
    payer: row.from_id,
    order: product && remark && { product, remark },
    state: row.state,
    hold: row.hold_reason ?? undefined,
    refundRequest: row.refund_request ?? undefined,
    finalizedAt: row.finalized_at?.getTime(),
    price: row.price === null ? undefined : BigInt(row.price),
    validated:
      row.validated_at_block === null
        ? undefined
        : { height: row.validated_at_block, time: row.validated_at_time.getTime(), atHead: !!row.validated_at_head },
    error: row.error_status === null ? undefined : { status: row.error_status, detail: row.error_detail ?? undefined },
    decided:
      row.decided_at_hash === null
        ? undefined
        : { height: row.decided_at_block, hash: row.decided_at_hash, time: row.decided_at_time.getTime() },
    refundError: row.refund_error ?? undefined,
    refundTo: row.refund_to ?? undefined,
    closedBy:
      row.closed_by_id === null ? undefined : { id: row.closed_by_id, receipt: parseRemark(row.closing_receipt ?? '') },
    excessReturnedBy: row.excess_returned_by_id ?? undefined,
  }
}

const date = (time: number | undefined): Date | undefined => (time === undefined ? undefined : new Date(time))

/** The columns that settlement writes. The rest are the indexer's, and never change. */
const COLUMNS: Record<string, (entry: Entry) => unknown> = {
  state: (entry) => entry.state,
  hold_reason: (entry) => entry.hold,
  refund_request: (entry) => entry.refundRequest,
  finalized_at: (entry) => date(entry.finalizedAt),
  price: (entry) => entry.price?.toString(),
  validated_at_block: (entry) => entry.validated?.height,
  validated_at_time: (entry) => date(entry.validated?.time),
  validated_at_head: (entry) => entry.validated?.atHead,
  error_status: (entry) => entry.error?.status,
  error_detail: (entry) => entry.error?.detail,
  decided_at_block: (entry) => entry.decided?.height,
  decided_at_hash: (entry) => entry.decided?.hash,
  decided_at_time: (entry) => date(entry.decided?.time),
  refund_error: (entry) => entry.refundError,
  refund_to: (entry) => entry.refundTo,
  closed_by_id: (entry) => entry.closedBy?.id,
  excess_returned_by_id: (entry) => entry.excessReturnedBy,
}

const UPDATE = `
  UPDATE payment p
     SET ${Object.keys(COLUMNS).map((column) => `${column} = next.${column}`)}
    FROM ROWS FROM (json_populate_recordset(NULL::payment, $1)) WITH ORDINALITY AS next
   WHERE p.id = ANY($2) AND p.id = next.id AND p.state = ($3::text[])[next.ordinality]`

interface LedgerOptions {
  db: DataSource
  products: Product[]
  observers: PaymentObserver[]
}

export function createLedger({ db, products, observers }: LedgerOptions): Ledger {
  async function write(tx: EntityManager, changes: Change[]): Promise<void> {
    if (changes.length === 0) return
    const rows = changes.map(({ after }) => ({
      id: after.id,
      ...Object.fromEntries(Object.entries(COLUMNS).map(([column, value]) => [column, value(after)])),
    }))
    const [, updated] = await tx.query<[unknown, number]>(UPDATE, [
      JSON.stringify(rows),
      rows.map(({ id }) => id),
      changes.map(({ before }) => before.state),
    ])
    if (updated !== changes.length) throw new Error('The ledger changed while settlement was working on it')
    await project(tx, changes)
    for (const observe of observers) await observe(tx, changes)
  }

  return {
    async load(tx, height, where, params = []) {
      const rows = await tx.query<PaymentRow[]>(
        `SELECT p.*, t.amount, t.token, t.asset_id, t.from_id,
                (SELECT receipt FROM seller_record WHERE id = p.closed_by_id) AS closing_receipt
           FROM payment p JOIN transfer t ON t.id = p.transfer_id
          WHERE p.block_height <= $1 AND (${where})`,
        [height, ...params],
      )
      // Sorted here, since ORDER BY id tempts Postgres to walk the whole primary key for a few open payments.
      return rows.sort((a, b) => (a.id < b.id ? -1 : 1)).map((row) => toEntry(row, products))
    },
    write,
    save: async (changes) => (changes.length > 0 ? db.transaction((tx) => write(tx, changes)) : undefined),
  }
}
