// Whether the index can go on from where it stands.
import type { DataSource } from 'typeorm'
import { type Chain, unlessForgotten } from '../../chain/chain'
import type { Network } from '../../chain/examine'
import type { SellerChainSettings } from '../../config/settings'
import { readIndexedHead } from '../../db/indexed-head'
import { chooseArchive } from '../../indexer/source/archive-choice'
import { PRUNED_FIX } from '../../indexer/source/retry'
import { fail, type Finding, ok } from '../../support/finding'
import { silentLog } from '../../support/log'
import { readerOf, TIMEOUT_MS } from './archive'

const CHECK = 'blocks to index'

/** A block is read with its own state, and with its parent's runtime. */
async function canServe(chain: Chain, height: number): Promise<boolean> {
  const read = async (at: number): Promise<unknown> =>
    (await chain.stateAt(await chain.blockAt(at))).read('Timestamp.Now')
  return (await unlessForgotten(Promise.all([read(Math.max(0, height - 1)), read(height)]))) !== undefined
}

/** An archive must have block `from`, of a runtime that the node still has, and reach the blocks that the node keeps. */
async function isBridged(seller: SellerChainSettings, { chain, state }: Network, from: number): Promise<boolean> {
  const reading = new AbortController()
  const { signal } = reading
  const timer = setTimeout(() => reading.abort(), TIMEOUT_MS)
  try {
    const archive = await chooseArchive({ seller, distance: Infinity, signal, log: silentLog })
    if (!archive) return false
    const reader = readerOf(archive, chain, signal)
    if (!(await canServe(chain, Math.min((await reader.height()) + 1, state.block.height)))) return false
    for await (const [block] of reader.blocks(from, from))
      return block?.header.specVersion === state.runtime.specVersion
    return false
  } catch {
    // The archive has a check of its own, which says what is wrong with it.
    return false
  } finally {
    clearTimeout(timer)
    reading.abort()
  }
}

export async function checkBlocksToIndex(
  seller: SellerChainSettings,
  network: Network,
  index: DataSource | undefined,
): Promise<Finding> {
  const indexed = index && (await readIndexedHead(index))
  const next = Math.max(seller.startBlock, (indexed?.height ?? -1) + 1)
  if (next > network.state.block.height) return ok(CHECK, 'The index lacks no finalized block.')
  if (await canServe(network.chain, next)) return ok(CHECK, `The node has them, from block ${next}.`)
  if (await isBridged(seller, network, next)) return ok(CHECK, `An archive has those that the node has pruned.`)
  return fail(CHECK, `The index needs block ${next}, which the node has pruned, so no payment is seen.`, PRUNED_FIX)
}
