// Whether a server's clock agrees with the seller chain. Addresses and deadlines are made from that clock.
import { type Chain, timed, type TimedBlock } from '../chain/chain'
import type { Clock } from '../support/clock'

/** What time it is by the seller chain, in epoch milliseconds. */
export interface ChainTime {
  /** A finalized block's timestamp. It is at least that late. */
  atLeast: number
  /** Undefined unless the chain is live: a stalled one, or a node that is syncing, says nothing of the time. */
  now?: number
  /** STALL_MINUTES: how far a clock may be from it. */
  toleranceMs: number
}

/** A chain is live while it has twice finalized blocks in this time, and its timestamps have kept pace with the clock. */
const LIVE_MS = 60_000

/** Gives the chain's time, from the finalized heads that it is shown. */
export function createChainClock(
  chain: Chain,
  clock: Clock,
  toleranceMs: number,
): (head: TimedBlock) => Promise<ChainTime> {
  let height: number | undefined
  let advances: { at: number; time: number }[] = []

  async function newestTime(): Promise<number> {
    const hash = await chain.rpc.call<string>('chain_getBlockHash', [])
    const { number } = await chain.rpc.call<{ number: string }>('chain_getHeader', [hash])
    return (await timed(await chain.stateAt({ hash, height: Number(number) }))).time
  }

  return async (head) => {
    const at = clock.now()
    advances = advances.filter((each) => each.at <= at && at - each.at <= LIVE_MS)
    const isNew = head.height > (height ?? Infinity)
    height = head.height
    if (isNew) {
      // Finality that trails is no wrong clock.
      const time = at - head.time > toleranceMs ? await newestTime().catch(() => undefined) : head.time
      if (time !== undefined) advances.push({ at, time })
    }
    const [first, last] = [advances[0], advances.at(-1)]
    const pace = first && last ? (last.time - first.time) / (last.at - first.at) : NaN
    const now = last && pace >= 1 / 2 && pace <= 2 ? last.time + at - last.at : undefined
    return { atLeast: head.time, now, toleranceMs }
  }
}

/** Says what is wrong with a clock that shows `now`, if anything. The text is public. */
export function clockFault(chain: ChainTime | undefined, now: number): string | undefined {
  if (!chain) return undefined
  const ahead = chain.now === undefined ? Math.min(0, now - chain.atLeast) : now - chain.now
  if (Math.abs(ahead) <= chain.toleranceMs) return undefined
  const by = `${Math.round(Math.abs(ahead) / 1000)} s`
  return ahead < 0
    ? `The server’s clock is ${by} behind the seller chain, so no invoice is made. Set the clock.`
    : `The server’s clock is ${by} ahead of the seller chain, so no invoice is made. Set the clock, or use a node that does not trail.`
}
