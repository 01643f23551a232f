import type { InvoiceSettings } from '../../../config/settings'
import type { InvoiceStore } from '../../store'
import { readStarknetTill, readTill } from '../../store/till'
import { payingChain, whyOddNow } from '../networks'
import { isFresh } from '../offer'
import { WHEN_STRANDED, whyStranded } from '../watched'

export interface StarknetStatus {
  /** Whether new invoices can be paid there. */
  offered: boolean
  /** Null while it is offered. */
  whyNotOffered: string | null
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
         count(*) FILTER (WHERE invoice_id IS NULL AND NOT gone AND chain_id = $1)::int AS unmatched,
         count(*) FILTER (WHERE invoice_id IS NOT NULL AND gone AND final)::int AS reorged
    FROM invoices.starknet_transfer`

const UNREAD = 'No block of the last five minutes has been read.'

/** `whyOff` is given when the settings have turned Starknet off. */
export async function readStarknetStatus({ db }: InvoiceStore, now: number, whyOff?: string): Promise<StarknetStatus> {
  const networks = (await readTill(db)) ?? { starknet: await readStarknetTill(db) }
  const till = networks.starknet
  const [transfers] = await db.query<[StarknetStatus['transfers']]>(TRANSFERS, [payingChain(networks) ?? ''])
  const whyNotOffered = whyOff ?? whyOddNow(networks) ?? (till && isFresh(till, now) ? null : UNREAD)
  return {
    offered: whyNotOffered === null,
    whyNotOffered,
    chainId: till?.chainId ?? null,
    readHeight: till?.read?.height ?? null,
    l1Height: till?.safeHeight ?? null,
    lagSeconds: till?.read ? Math.max(0, now - till.read.time) / 1000 : null,
    transfers,
  }
}

/** Undefined when Starknet is turned off, unless it is still read or invoices wait for it. */
export async function starknetStatusFor(
  settings: InvoiceSettings,
  store: InvoiceStore,
  now: number,
): Promise<StarknetStatus | undefined> {
  if (settings.starknet) return readStarknetStatus(store, now)
  if (settings.starknetNodes)
    return readStarknetStatus(store, now, 'Starknet is turned off, and is read only for earlier invoices.')
  const stranded = await whyStranded(store.db)
  return stranded ? readStarknetStatus(store, now, `${stranded} ${WHEN_STRANDED}`) : undefined
}
