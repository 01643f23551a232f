import type { ApiPromise } from '@polkadot/api'
import { hexToBigInt } from '@polkadot/util'

/** Long enough to find and unlock a hardware wallet, and short enough to wait out a payment that went astray. */
const LIFETIME_MS = 15 * 60_000
/** Asset Hub's pace, for a chain that is too young or too pruned to be measured. */
const ASSUMED_BLOCK_MS = 2000
/** Many blocks may share a time, so a span is long. Two of them fit in the 256 blocks that a pruned node keeps. */
const SPAN_BLOCKS = 96
const SHORTEST_ERA = 128
/** An era longer than this cannot begin at any block that one chooses. */
const LONGEST_ERA = 4096
/** For a runtime that does not state its `BlockHashCount`. */
const USUAL_HASH_COUNT = 250

/** The time between blocks, over the faster of the last two spans: the other may hold a stall. */
async function measureBlockMs(api: ApiPromise): Promise<number> {
  const head = (await api.rpc.chain.getHeader()).number.toNumber()
  // The first block with a time is 1. A span that is too short to see the time move errs on the long side.
  const span = Math.min(SPAN_BLOCKS, Math.floor((head - 1) / 2))
  if (span < 1) return ASSUMED_BLOCK_MS

  // Asked raw, since polkadot.js would load each block's metadata first.
  async function timeAt(height: number): Promise<number> {
    const hash = await api.rpc('chain_getBlockHash', height)
    const time: unknown = hash && (await api.rpc('state_getStorage', api.query.timestamp!.now!.key(), hash))
    if (typeof time !== 'string') throw new Error(`The node has no time for block ${height}`)
    return Number(hexToBigInt(time, { isLe: true }))
  }
  const [last, middle, first] = await Promise.all([timeAt(head), timeAt(head - span), timeAt(head - 2 * span)])
  return Math.max(0, Math.min(last - middle, middle - first)) / span
}

/** For how many blocks a signature should be good: 15 to 30 minutes' worth, or as many as the chain remembers. */
export async function signatureLifetime(api: ApiPromise): Promise<number> {
  const blockMs = await measureBlockMs(api).catch(() => ASSUMED_BLOCK_MS)
  const remembered = Number(api.consts.system?.blockHashCount?.toString() ?? USUAL_HASH_COUNT)
  // An era is a power of two. A chain that was idle may wake, so it is never short.
  const wanted = Math.max(SHORTEST_ERA, 2 ** Math.ceil(Math.log2(LIFETIME_MS / blockMs)))
  return Math.min(wanted, 2 ** Math.floor(Math.log2(remembered)), LONGEST_ERA)
}
