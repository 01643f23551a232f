import pMap from 'p-map'
import type { DataSource, EntityManager } from 'typeorm'
import type { BlockFinder } from '../../chain/block-finder'
import { type Chain, CONCURRENT_READS, createChain, type TimedBlock } from '../../chain/chain'
import { inBackground } from '../../chain/rpc'
import type { HostedSettings } from '../../config/settings'
import type { Product, Supply } from '../products/product'
import type { Clock } from '../../support/clock'
import { Tally } from '../../support/token'
import { changesBetween, type Entry, held, UNDECIDED } from '../entry'
import type { Ledger } from '../ledger'
import type { Budget } from '../../settlement/packing'
import { readAsOf } from '../seller/records'
import type { Sender, Checkpoint } from '../../settlement/sender'
import { type Availability, availability, createRefusalGuard } from './availability'
import type { HostRecord } from './block-records'
import { createHistory, type History } from './history'
import { readCoverage, readRecords } from './journal'
import { type HostView, review, type Review, saleOf } from './review'
import { createValidation } from './validation'
import { hostWork } from './work'

export interface HostLane {
  /**
   * Decides the payments at or below `indexed`, as of the host's finalized `head`, where `checkpoint` stands.
   * With no `indexed` height it only keeps the journal current.
   */
  run(
    host: { head: TimedBlock; checkpoint: Checkpoint; stalled: boolean },
    indexed: number | undefined,
  ): Promise<Availability>
  /** Whether the last `run` found no payment to decide. */
  isIdle(): boolean
  /** Reads some of the registrars' past that the last `run` lacked. True when that has changed what a run knows. */
  readHistory(): Promise<boolean>
  /** Holds the undecided payments as stalled, for when the host cannot be asked at all. The next `run` frees them. */
  holdAll(indexed: number): Promise<void>
}

interface Options {
  db: DataSource
  ledger: Ledger
  chain: Chain
  finder: BlockFinder
  sender: Sender
  products: Product[]
  settings: HostedSettings
  token: string
  clock: Clock
}

interface Snapshot {
  entries: Entry[]
  records: Map<string, HostRecord[]>
  knownSince: number
}

/** What has been read at one host block. */
interface Known {
  checkpoint: Checkpoint
  supplies: Map<Product, Supply>
  gone: Map<string, Promise<string | undefined>>
}

const OLD_BLOCKS_AT_ONCE = 20

export function createHostLane(options: Options): HostLane {
  const { db, ledger, chain, finder, sender, products, settings, clock } = options
  const proofs = products.map(({ proof }) => proof)
  // Under a provider's rate limit, the past must not use up the calls that a new order needs.
  const unhurried = createChain(inBackground(chain.rpc))
  const histories = [...new Set([sender.account, ...settings.host.previousRegistrars])].map((signer) => {
    const retired = signer !== sender.account
    const retiredAt = retired ? settings.host.retiredAt?.[signer] : undefined
    const on = (chain: Chain): History => createHistory({ signer, retired, retiredAt, chain, finder, proofs, db })
    return { ...on(chain), readBack: on(unhurried).readBack }
  })
  const guardRefusals = createRefusalGuard()
  let known: Known | undefined
  /** The times of the newest and the oldest payment that the journal did not reach back to. */
  let lacking: { head: TimedBlock; times: [number, number] } | undefined
  /** The oldest time that was last read back to, and how far that left the journal. */
  let readOut: { time: number; knownSince: number } | undefined
  let failingSince: number | undefined
  let idle = false

  async function knownAt(checkpoint: Checkpoint): Promise<Known> {
    if (known?.checkpoint !== checkpoint) {
      const pairs = products.map(
        async (product) => [product, await product.supply(checkpoint.state, sender.account)] as const,
      )
      known = { checkpoint, supplies: new Map(await Promise.all(pairs)), gone: new Map() }
    }
    return known
  }

  async function coveredSince(tx: EntityManager, head: TimedBlock): Promise<number> {
    let since = 0
    for (const { signer } of histories) {
      const coverage = await readCoverage(tx, signer)
      if (!coverage || coverage.to.height < head.height) throw new Error('The journal is behind the host chain')
      since = Math.max(since, coverage.since)
    }
    return since
  }

  async function snapshot(tx: EntityManager, head: TimedBlock, indexed: number): Promise<Snapshot> {
    const knownSince = await coveredSince(tx, head)
    const entries = await ledger.load(tx, indexed, 'p.state = ANY($2)', [UNDECIDED])
    const ids = entries.map(({ id }) => id)
    return { entries, knownSince, records: await readRecords(tx, ids) }
  }

  /** Notes what `readHistory` has to read, and says whether there is hope in it. */
  function isReading(head: TimedBlock, { entries, knownSince }: Snapshot): boolean {
    const times = entries.map(({ paidAt }) => paidAt).filter((time) => time < knownSince && time <= head.time)
    const [oldest, newest] = [times[0], times.at(-1)]
    lacking = oldest === undefined || newest === undefined ? undefined : { head, times: [newest, oldest] }
    if (!lacking) failingSince = undefined
    // Once the node has failed for long, the payments are held with a reason. It goes on being asked.
    if (clock.now() - (failingSince ?? Infinity) > settings.stallMs) return false
    return !(readOut?.knownSince === knownSince && readOut.time <= (oldest ?? Infinity))
  }

  function viewOf(
    head: TimedBlock,
    stalled: boolean,
    { checkpoint, supplies, gone }: Known,
    snapshot: Snapshot,
  ): HostView {
    const { state, speed } = checkpoint
    return {
      head,
      state,
      speed,
      stalled,
      supplies,
      knownSince: snapshot.knownSince,
      reading: isReading(head, snapshot),
      validate: createValidation(options, head),
      async gone(entry, product) {
        if (!gone.has(entry.id)) gone.set(entry.id, Promise.resolve(await product.gone?.(saleOf(entry), state)))
        return gone.get(entry.id)
      },
    }
  }

  async function decide(checkpoint: Checkpoint, view: HostView, { entries, records }: Snapshot): Promise<Availability> {
    const reviewOne = (entry: Entry): Promise<Review> =>
      review(entry, records.get(entry.id) ?? [], view).catch((error: unknown) => ({ entry, next: 'wait', error }))
    const seen = entries.map((entry) => (entry.finalizedAt ? entry : { ...entry, finalizedAt: clock.now() }))
    const { reviews, refused } = guardRefusals(
      await pMap(seen, reviewOne, { concurrency: CONCURRENT_READS }),
      view.supplies,
    )

    const items = await hostWork(reviews, view)
    const budget: Budget = { spendable: new Tally([{ planck: checkpoint.account.spendable }]), reserve: 0n }
    const short = new Set(sender.unaffordable(checkpoint, items, budget).map(({ entry }) => entry))
    const reviewed = reviews.map(({ entry, hold }) => held(entry, short.has(entry) ? 'InsufficientFunds' : hold))
    await ledger.save(changesBetween(entries, reviewed))
    await sender.send(checkpoint, items, budget)

    // Reported only now, so that an order which cannot be reviewed has held up no other.
    const unfinished = reviews.find(({ error }) => error)
    if (unfinished) throw unfinished.error
    return availability(view.supplies, refused, reviews, checkpoint)
  }

  async function hasUndecided(indexed: number): Promise<boolean> {
    const sql = 'SELECT count(*)::int FROM payment WHERE state = ANY($1) AND block_height <= $2'
    return (await db.query<[{ count: number }]>(sql, [UNDECIDED, indexed]))[0].count > 0
  }

  /** Undefined when nothing is lacking. */
  async function readLacking(): Promise<boolean | undefined> {
    if (!lacking) return undefined
    const { head, times } = lacking
    lacking = undefined
    // The newest first, so that it need not wait while the whole way to the oldest is searched.
    for (const time of new Set(times)) {
      for (const history of histories) if (!(await history.readBack(head, time, OLD_BLOCKS_AT_ONCE))) return true
    }
    const before = readOut
    readOut = { time: times[1], knownSince: await coveredSince(db.manager, head) }
    return readOut.time !== before?.time || readOut.knownSince !== before.knownSince
  }

  return {
    isIdle: () => idle,

    async holdAll(indexed) {
      const waiting = `p.state = ANY($2) AND p.hold_reason IS NULL AND p.refund_request IS DISTINCT FROM 'Forced'`
      const entries = await ledger.load(db.manager, indexed, waiting, [UNDECIDED])
      await ledger.save(entries.map((before) => ({ before, after: held(before, 'HostStalled') })))
    },

    async run({ head, checkpoint, stalled }, indexed) {
      idle = false
      for (const history of histories) await history.follow(head)
      const atHead = await knownAt(checkpoint)
      if (indexed !== undefined && (await hasUndecided(indexed))) {
        const stored = await readAsOf(db, indexed, (tx) => snapshot(tx, head, indexed))
        return decide(checkpoint, viewOf(head, stalled, atHead, stored), stored)
      }
      lacking = undefined
      // While the index is behind, nobody knows whether the payments that lacked their past still do.
      if (indexed !== undefined) failingSince = undefined
      sender.idle()
      idle = true
      return availability(atHead.supplies, guardRefusals([], atHead.supplies).refused, [], checkpoint)
    },

    async readHistory() {
      try {
        const learnt = await readLacking()
        if (learnt !== undefined) failingSince = undefined
        return learnt ?? false
      } catch (error) {
        failingSince ??= clock.now()
        throw error
      }
    },
  }
}
