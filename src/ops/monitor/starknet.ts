import { isFresh } from '../../invoices/starknet/offer'
import type { InvoiceStore } from '../../invoices/store'
import { readStarknetTill } from '../../invoices/store/till'

export interface StarknetStatus {
  /** Whether new invoices can be paid there. */
  offered: boolean
  /** These four are null until a processor has read a block. */
  chainId: string | null
  readHeight: number | null
  /** The last block that has been read and is accepted on L1. */
  l1Height: number | null
  /** The age of the last block that has been read. */
  lagSeconds: number | null
  /** Transfers to the address. `reorged` ones had counted for an invoice when a reorg took them. */
  transfers: Record<'matched' | 'notFinal' | 'unmatched' | 'reorged', number>
}

const TRANSFERS = `
  SELECT count(*) FILTER (WHERE invoice_id IS NOT NULL AND final AND NOT gone)::int AS matched,
         count(*) FILTER (WHERE invoice_id IS NOT NULL AND NOT final AND NOT gone)::int AS "notFinal",
         count(*) FILTER (WHERE invoice_id IS NULL)::int AS unmatched,
         count(*) FILTER (WHERE gone AND final)::int AS reorged
    FROM invoices.starknet_transfer`

export async function readStarknetStatus({ db }: InvoiceStore, now: number): Promise<StarknetStatus> {
  const till = await readStarknetTill(db)
  const [transfers] = await db.query<[StarknetStatus['transfers']]>(TRANSFERS)
  return {
    offered: till !== undefined && isFresh(till, now),
    chainId: till?.chainId ?? null,
    readHeight: till?.read?.height ?? null,
    l1Height: till?.safeHeight ?? null,
    lagSeconds: till?.read ? Math.max(0, now - till.read.time) / 1000 : null,
    transfers,
  }
}
