import type { DataSource } from 'typeorm'
import { readAccount } from '../../chain/balance'
import type { BlockFinder } from '../../chain/block-finder'
import { type Chain, timed, type TimedBlock, unlessForgotten } from '../../chain/chain'
import type { AccountId } from '../../support/account'
import { type HostRecord, readBlockRecords } from './block-records'
import { type Coverage, extendJournal, type Mark, readCoverage } from './journal'

/** The two ends of one registrar's journal. Each may be extended while the other is. */
export interface History {
  signer: AccountId
  /** Brings the journal up to a finalized head. It reads a few blocks at most, and leaves more to `readBack`. */
  follow(head: TimedBlock): Promise<void>
  /**
   * Extends the journal back to payments made at `time`, as far as the node allows. False when it stopped after
   * `mostBlocks` blocks, and has more to read.
   */
  readBack(head: TimedBlock, time: number, mostBlocks?: number): Promise<boolean>
}

interface Options {
  signer: AccountId
  /** An earlier key, which is expected to have a past even if its account is gone. */
  retired: boolean
  /** The last block in which its records count. */
  retiredAt?: number
  chain: Chain
  finder: BlockFinder
  proofs: string[]
  db: DataSource
}

/** Stands for the nonce of a key after its retirement, so that nothing which it signs then is read. */
const RETIRED = -2
/** More transactions than this, as a twin makes while we are down, would keep a new order waiting. */
const MOST_TO_FOLLOW = 8

/** The marks of each pair of neighbouring blocks between two marks in which the nonce differs, starting at `near`. */
async function* steps(near: Mark, far: Mark, markAt: (height: number) => Promise<Mark>): AsyncGenerator<[Mark, Mark]> {
  if (near.nonce === far.nonce) return
  if (Math.abs(near.height - far.height) === 1) return yield [near, far]
  const middle = await markAt(Math.floor((near.height + far.height) / 2))
  yield* steps(near, middle, markAt)
  yield* steps(middle, far, markAt)
}

/**
 * Reads what one registrar has done, whoever held its key. Only a block in which its nonce changed can hold a
 * transaction of its, and bisection finds those blocks without reading the others. Progress is stored block by block,
 * so that a long read survives an unreliable node.
 */
export function createHistory({ signer, retired, retiredAt = Infinity, chain, finder, proofs, db }: Options): History {
  const stateAt = async (height: number) => chain.stateAt(await chain.blockAt(height))
  const timeAt = async ({ height }: Mark): Promise<number> => (await timed(await stateAt(height))).time
  const neverSigned = ({ nonce }: Mark): boolean => nonce === 0 || (nonce < 0 && !retired)
  const alone = (mark: Mark, since: number): Coverage => ({ from: mark, to: mark, since, earlier: null })

  async function markAt(height: number): Promise<Mark> {
    const { exists, nonce } = await readAccount(await stateAt(height), signer)
    return { height, nonce: height > retiredAt ? RETIRED : exists ? nonce : -1 }
  }

  async function recordsIn(mark: Mark): Promise<{ time: number; records: HostRecord[] }> {
    if (mark.nonce === RETIRED) return { time: await timeAt(mark), records: [] }
    const { block, records } = await readBlockRecords(chain, mark.height, signer, proofs)
    return { time: block.time, records }
  }

  /** The oldest block above `pruned` whose state the node still has. */
  async function oldestKept(pruned: number, kept: Mark): Promise<Mark> {
    while (kept.height - pruned > 1) {
      const height = Math.floor((pruned + kept.height) / 2)
      const mark = await unlessForgotten(markAt(height))
      if (mark) kept = mark
      else pruned = height
    }
    return kept
  }

  async function followFrom(to: Mark, head: Mark): Promise<void> {
    async function store(change: Partial<Coverage> & { to: Mark }, records?: HostRecord[]): Promise<true> {
      await extendJournal(db, signer, { expected: { to }, change }, records)
      to = change.to
      return true
    }

    async function read(): Promise<true> {
      for await (const [, next] of steps(to, head, markAt)) await store({ to: next }, (await recordsIn(next)).records)
      return to.height === head.height || store({ to: head })
    }

    while (!(await unlessForgotten(read()))) {
      const kept = await oldestKept(to.height, head)
      await store(kept.nonce === to.nonce || neverSigned(kept) ? { to: kept } : alone(kept, await timeAt(kept)))
    }
  }

  async function follow(head: TimedBlock): Promise<void> {
    const stored = await readCoverage(db.manager, signer)
    // The blocks that were passed over as a retired key's count again, once it is retired later or not at all.
    const outdated = (stored?.retiredAt ?? Infinity) < retiredAt
    if (stored && !outdated && head.height <= stored.to.height) return
    const mark = await markAt(head.height)
    const retirement = { retiredAt: Number.isFinite(retiredAt) ? retiredAt : null }
    if (!stored || outdated || mark.nonce - stored.to.nonce > MOST_TO_FOLLOW) {
      const change = {
        ...alone(mark, head.time),
        ...retirement,
        earlier: stored && !outdated ? { ...stored, earlier: null } : null,
      }
      return extendJournal(db, signer, { expected: stored && { to: stored.to }, change })
    }
    if ((stored.retiredAt ?? Infinity) !== retiredAt)
      await extendJournal(db, signer, { expected: {}, change: retirement })
    await followFrom(stored.to, mark)
  }

  async function readBack(head: TimedBlock, time: number, mostBlocks = Infinity): Promise<boolean> {
    const stored = await readCoverage(db.manager, signer)
    if (!stored) return false
    let coverage = stored

    async function store(change: Partial<Coverage>, records?: HostRecord[]): Promise<true> {
      await extendJournal(db, signer, { expected: { from: coverage.from, since: coverage.since }, change }, records)
      coverage = { ...coverage, ...change }
      return true
    }

    /** Undefined when the node lacks a block on the way. */
    async function readTo(start: Mark, reached: Partial<Coverage>): Promise<boolean | undefined> {
      for await (const [later, from] of steps(coverage.from, start, markAt)) {
        if (mostBlocks-- === 0) return false
        const found = await unlessForgotten(recordsIn(later))
        if (!found) return undefined
        await store({ from, since: found.time }, found.records)
      }
      return store({ from: start, ...reached })
    }

    while (time < coverage.since) {
      // A payment's records all lie after its mapped block, which was finalized before the first of them was signed.
      const mapped = await finder.firstAtOrAfter(time, head)
      const { earlier } = coverage
      if (earlier && (mapped?.height ?? 0) <= earlier.to.height) {
        const { from, since } = earlier
        const joined = await unlessForgotten(readTo(earlier.to, { from, since, earlier: null }))
        if (joined === false) return false
        if (joined) continue
      }
      if (mapped && mapped.height >= coverage.from.height) return store({ since: time })
      const start = mapped && (await unlessForgotten(markAt(mapped.height)))
      if (start) return (await readTo(start, { since: time })) ?? true

      const previous = await unlessForgotten(markAt(coverage.from.height - 1))
      const kept = previous && (await oldestKept(mapped?.height ?? 0, previous))
      if (kept && (await readTo(kept, { since: await timeAt(kept) })) === false) return false
      return !neverSigned(coverage.from) || store({ since: 0 })
    }
    return true
  }

  return { signer, follow, readBack }
}
