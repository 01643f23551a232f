// Reads Starknet into the store, beside settlement, which it never holds up.
import { isDeepStrictEqual } from 'node:util'
import type { StarknetSettings } from '../../config/settings'
import type { StarknetBlock, StarknetReading, StarknetSource } from '../../starknet/types'
import { FatalError } from '../../support/errors'
import type { Logger } from '../../support/log'
import type { InvoiceStore } from '../store'
import { readStarknetTill } from '../store/till'
import { recordReading } from './record'
import { selectTransfers, updateInvoices } from './transfers'
import type { StarknetTill } from './types'

export interface FollowerOptions {
  source: StarknetSource
  store: InvoiceStore
  settings: StarknetSettings
  log: Logger
}

interface Read extends StarknetReading {
  from: number
}

const TIME_IS_UP = `
  SELECT id FROM invoices.invoice
   WHERE status IN ('New', 'Processing') AND expires_at < $1 AND terms ? 'starknet'
     AND state->'starknet'->'readPastExpiry' IS DISTINCT FROM 'true'`

/**
 * Reads the next piece of Starknet and stores it with all that follows from it, or nothing. It keeps nothing in memory, so
 * twins can both do it. True when there is more to read at once.
 */
export async function followStarknet({ source, store, settings, log }: FollowerOptions): Promise<boolean> {
  const { address, tokens, finality, startBlock } = settings
  const chainId = await source.chainId()
  const stored = await readStarknetTill(store.db)
  if (stored && stored.chainId !== chainId) {
    throw new FatalError(
      `STARKNET_RPC_URL serves ${chainId}, and the invoice store has read ${stored.chainId}. Correct the URL.`,
    )
  }
  const { read: tip, safeHeight = startBlock - 1 } = stored ?? {}
  const { latest, l1Height } = await source.heads()
  const stands = async ({ height, hash }: Omit<StarknetBlock, 'time'>): Promise<boolean> => {
    const block = await source.blockAt(height)
    if (!block) throw new Error(`Starknet's node is behind block ${height}, which has been read`)
    return block.hash === hash
  }

  /** Reads on to `until` at the least, so that a reorg replaces all that it touched in one step. */
  async function readFrom(from: number, until: number): Promise<Read> {
    const first = await source.read(from, latest.height)
    let { transfers, last } = first
    while (last.height < until) {
      const more = await source.read(last.height + 1, latest.height)
      if (more.parentHash !== last.hash) throw new Error('Starknet was reorganized while it was being read')
      ;[transfers, last] = [[...transfers, ...more.transfers], more.last]
    }
    return { from, transfers, parentHash: first.parentHash, last }
  }

  async function readOn(): Promise<Read | undefined> {
    if (!tip) return latest.height >= startBlock ? readFrom(startBlock, startBlock) : undefined
    if (latest.hash === tip.hash) return { from: tip.height + 1, transfers: [], parentHash: tip.hash, last: tip }
    // A node that is only behind has our blocks. After a reorg to a shorter chain we wait until it is as long.
    if (latest.height < tip.height) return undefined
    const next = latest.height > tip.height ? await readFrom(tip.height + 1, tip.height + 1) : undefined
    if (next?.parentHash === tip.hash) return next
    log.warn({ from: safeHeight + 1, to: tip.height }, 'Starknet has been reorganized. Reading those blocks again')
    return readFrom(safeHeight + 1, tip.height)
  }

  const reading = await readOn()
  if (!reading) return false
  const { from, transfers, last } = reading
  const nowSafe = Math.max(safeHeight, Math.min(l1Height, last.height))
  // Nodes can differ, and one's word that a height is on L1 says nothing of another's block at that height.
  const waiting = await selectTransfers(store.db, 'NOT final AND NOT gone AND height <= $1 AND height < $2', [
    nowSafe,
    from,
  ])
  for (const { height, blockHash } of waiting) {
    if (!(await stands({ height, hash: blockHash })))
      throw new Error('Starknet was reorganized while it was being read')
  }

  const till: StarknetTill = { chainId, address, tokens, finality, read: last, safeHeight: nowSafe }
  if (isDeepStrictEqual(till, stored) && from > last.height) return false
  await store.db.transaction('READ COMMITTED', async (tx) => {
    const first = 'INSERT INTO invoices.starknet (till) VALUES ($1) ON CONFLICT DO NOTHING RETURNING 1'
    const isOurs = stored
      ? isDeepStrictEqual(await readStarknetTill(tx, 'FOR UPDATE'), stored)
      : (await tx.query<unknown[]>(first, [till])).length > 0
    // A twin has been quicker, or the store has been restored.
    if (!isOurs) return
    await tx.query('UPDATE invoices.starknet SET till = $1', [till])
    const finalHeight = finality === 'l1' ? nowSafe : last.height
    const touched = await recordReading(tx, { from, receiver: address, transfers, finalHeight })
    const ended = await tx.query<{ id: string }[]>(TIME_IS_UP, [new Date(last.time)])
    await updateInvoices(tx, store, [...new Set([...touched, ...ended.map(({ id }) => id)])], last.time)
  })
  return last.height < latest.height
}
