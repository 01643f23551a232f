// Reads Starknet into the store, beside settlement, which it never holds up.
import { isDeepStrictEqual } from 'node:util'
import type { StarknetSettings } from '../../config/settings'
import type { StarknetBlock, StarknetReading, StarknetSource } from '../../starknet/types'
import { FatalError } from '../../support/errors'
import type { Logger } from '../../support/log'
import type { InvoiceStore } from '../store'
import { readStarknetTill } from '../store/till'
import { whyNotRead } from './networks'
import { leaveChain, recordReading } from './record'
import { selectTransfers, updateInvoices } from './transfers'
import type { StarknetTill, StarknetToken } from './types'
import { watchesOf } from './watched'

export interface FollowerOptions {
  source: StarknetSource
  store: InvoiceStore
  /** Undefined when Starknet has been turned off, and is read only for what has been offered. */
  settings?: StarknetSettings
  log: Logger
}

interface Read extends StarknetReading {
  from: number
}

const TIME_IS_UP = `
  SELECT id FROM invoices.invoice
   WHERE status IN ('New', 'Processing') AND expires_at < $1 AND terms ? 'starknet'
     AND state->'starknet'->'readPastExpiry' IS DISTINCT FROM 'true'`

function formerTokens(stored: StarknetTill | undefined, tokens: StarknetToken[]): Pick<StarknetTill, 'formerTokens'> {
  const known = [...(stored?.formerTokens ?? []), ...(stored?.tokens ?? [])]
  const former = known.filter(({ contract }) => !tokens.some((each) => each.contract === contract))
  return former.length > 0 ? { formerTokens: former } : {}
}

/**
 * Reads the next piece of Starknet and stores it with all that follows from it, or nothing. It keeps nothing in memory, so
 * twins can both do it. True when there is more to read at once.
 */
export async function followStarknet({ source, store, settings, log }: FollowerOptions): Promise<boolean> {
  const chainId = await source.chainId()
  const stored = await readStarknetTill(store.db)
  const why = whyNotRead(chainId, stored?.chainId)
  if (why) throw new FatalError(why)
  // Undefined at the first reading of a chain, also when the store has read a testnet before.
  const soFar = stored?.chainId === chainId ? stored : undefined
  const offering = settings ?? soFar
  if (!offering) return false
  const { address, tokens, finality } = offering
  const startBlock = settings?.startBlock ?? 0
  const { read: tip, safeHeight = startBlock - 1 } = soFar ?? {}
  const { latest, l1Height } = await source.heads()
  const stands = async ({ height, hash }: Omit<StarknetBlock, 'time'>): Promise<boolean> => {
    const block = await source.blockAt(height)
    if (!block) throw new Error(`Starknet's node is behind block ${height}, which has been read`)
    return block.hash === hash
  }

  /** Reads on to `until` at the least, so that a reorg replaces all that it touched in one step. */
  async function readFrom(from: number, until: number): Promise<Read> {
    // After the head is known, so that no block up to it can pay an offer that is not among them.
    const watches = await watchesOf(store.db, settings, soFar)
    const first = await source.read(from, latest.height, watches)
    let { transfers, last } = first
    while (last.height < until) {
      const more = await source.read(last.height + 1, latest.height, watches)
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
  const nowFinal = 'chain_id = $1 AND NOT final AND NOT gone AND height <= $2 AND height < $3'
  const waiting = await selectTransfers(store.db, nowFinal, [chainId, nowSafe, from])
  for (const { height, blockHash } of waiting) {
    if (!(await stands({ height, hash: blockHash })))
      throw new Error('Starknet was reorganized while it was being read')
  }

  const till: StarknetTill = {
    chainId,
    address,
    tokens,
    ...formerTokens(stored, tokens),
    finality,
    read: last,
    safeHeight: nowSafe,
  }
  if (isDeepStrictEqual(till, stored) && from > last.height) return false
  const left = soFar ? undefined : stored?.chainId
  await store.db.transaction('READ COMMITTED', async (tx) => {
    // No invoice may be given an amount on the testnet after its amounts have been freed.
    if (left) await tx.query('SELECT FROM invoices.counter FOR UPDATE')
    const first = 'INSERT INTO invoices.starknet (till) VALUES ($1) ON CONFLICT DO NOTHING RETURNING 1'
    const isOurs = stored
      ? isDeepStrictEqual(await readStarknetTill(tx, 'FOR UPDATE'), stored)
      : (await tx.query<unknown[]>(first, [till])).length > 0
    // A twin has been quicker, or the store has been restored.
    if (!isOurs) return
    await tx.query('UPDATE invoices.starknet SET till = $1', [till])
    const finalHeight = finality === 'l1' ? nowSafe : last.height
    if (left) log.info(`Starknet is now read on ${chainId}, and no longer on ${left}`)
    const touched = [
      ...(left ? await leaveChain(tx, left) : []),
      ...(await recordReading(tx, { from, to: last.height, chainId, transfers, finalHeight })),
    ]
    const ended = await tx.query<{ id: string }[]>(TIME_IS_UP, [new Date(last.time)])
    await updateInvoices(tx, store, [...new Set([...touched, ...ended.map(({ id }) => id)])], last.time)
  })
  return last.height < latest.height
}
