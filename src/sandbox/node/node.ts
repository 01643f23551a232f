import { EventEmitter } from 'node:events'
import type { Clock } from '../../support/clock'
import type { Execution } from '../runtime/execution'
import type { ChainRuntime } from '../runtime/schema'
import { Author, type Queued } from './author'
import { type Block, Ledger } from './ledger'
import { Pool, type PoolEntry } from './pool'
import { timeOf, type Timing } from './time'

export interface Identity {
  /** What `system_chain` answers. The genesis hash follows from it. */
  name: string
  properties: { ss58Format: number; tokenDecimals: number; tokenSymbol: string }
}

type Seed = (run: Execution) => void

/** A chain's moving parts. Emits `best` and `finalized` when those heads or their state change. */
export class ChainNode extends EventEmitter<{ best: []; finalized: [] }> {
  readonly ledger: Ledger
  readonly pool: Pool
  /** What enters the next block without passing through the pool. */
  readonly queued: Queued[] = []
  finalityStalled = false
  /** The pace that sets the length of a slot. */
  blockTime?: number
  pruning = { below: 0, keep: Infinity }
  /** What a fork has to give back, for each block that is not final. */
  private readonly open = new Map<Block, { included: PoolEntry[]; queued: Queued[]; seeds: Seed[] }>()

  constructor(
    readonly identity: Identity,
    runtime: ChainRuntime,
    private readonly clock: Clock,
    public finalityLag: number,
  ) {
    super()
    this.setMaxListeners(0)
    this.ledger = new Ledger(identity.name, { timestamp: 0, runtime, extrinsics: [], events: Buffer.of(0) })
    this.pool = new Pool(this.ledger, clock)
  }

  produce(options: Timing & { empty?: boolean; upgrade?: ChainRuntime } = {}): Block {
    const { best } = this.ledger
    const { madeAt, timestamp } = timeOf(best, this.clock.now(), options, this.blockTime)
    const queued = options.empty ? [] : this.queued.splice(0)
    const author = new Author(this.ledger.execute(best.height + 1, timestamp), queued)
    if (!options.empty) author.addFrom(this.pool)

    const block = this.ledger.append(author.seal(options.upgrade), madeAt)
    this.open.set(block, { included: author.included, queued, seeds: [] })
    this.emit('best')
    for (const { watch } of author.included) watch?.({ inBlock: block.hash })
    if (!this.finalityStalled) this.finalize(block.height - this.finalityLag)
    return block
  }

  finalize(height: number): void {
    const blocks = this.ledger.finalize(height)
    if (blocks.length > 0) this.emit('finalized')
    for (const block of blocks) {
      for (const { watch } of this.open.get(block)!.included) watch?.({ finalized: block.hash })
      this.open.delete(block)
    }
  }

  fork(depth: number, requeue: boolean): Block[] {
    const { ledger } = this
    const dropped: Block[] = []
    while (dropped.length < depth && ledger.best !== ledger.finalized) dropped.unshift(ledger.retract())
    const contents = dropped.map((block) => {
      const content = this.open.get(block)!
      this.open.delete(block)
      for (const { watch } of content.included) watch?.({ retracted: block.hash })
      return content
    })
    this.pool.restore(
      contents.flatMap(({ included }) => included),
      requeue,
    )
    if (requeue) this.queued.unshift(...contents.flatMap(({ queued }) => queued))
    for (const seed of contents.flatMap(({ seeds }) => seeds)) this.amend(seed)
    return dropped
  }

  /** Changes the best block's state directly, with no event. The change outlives a fork. */
  seed(seed: Seed): void {
    this.amend(seed)
    this.emit('best')
  }

  isPruned({ height }: Block): boolean {
    const { below, keep } = this.pruning
    const finalized = this.ledger.finalized.height
    // A node keeps the genesis state, and never discards that of a block which is not final.
    return height > 0 && height < Math.min(finalized, Math.max(below, finalized - keep))
  }

  private amend(seed: Seed): void {
    const { best } = this.ledger
    const run = this.ledger.execute(best.height)
    const error = run.attempt(() => seed(run))
    if (error) throw new Error(`The chain refuses this change of state: ${error}`)
    this.ledger.amend(run.changes)
    this.open.get(best)?.seeds.push(seed)
  }
}
