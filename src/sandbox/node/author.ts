import { scale } from '../bytes'
import { applyTransaction, dispatchInfo } from '../runtime/apply'
import { addToHolding } from '../runtime/assets'
import { readAccount, writeAccount } from '../runtime/balances'
import type { Execution } from '../runtime/execution'
import type { ChainEvent, ChainRuntime, Weight } from '../runtime/schema'
import { bareExtrinsic } from '../runtime/transaction'
import { addWeights, fitsWithin } from '../runtime/weights'
import { type Arrival, receive } from '../runtime/xcm'
import type { BlockContent } from './ledger'
import type { Pool, PoolEntry } from './pool'

interface RawExtrinsic {
  bytes: Uint8Array
  events: ChainEvent[]
}

export type Queued = RawExtrinsic | Arrival

const INHERENT_WEIGHT: Weight = { refTime: 260_000_000n, proofSize: 1493n }

/** Copies the parts into one allocation. Each small Buffer would otherwise keep alive a slab of Node's pool. */
function pack(parts: Uint8Array[]): Uint8Array[] {
  const whole = Buffer.allocUnsafeSlow(parts.reduce((sum, { length }) => sum + length, 0))
  let end = 0
  return parts.map((part) => {
    whole.set(part, end)
    return whole.subarray(end, (end += part.length))
  })
}

/** Builds one block. */
export class Author {
  readonly included: PoolEntry[] = []
  private readonly extrinsics: Uint8Array[] = []
  private readonly records: unknown[] = []
  private weight: Weight = { refTime: 0n, proofSize: 0n }
  private length = 0

  constructor(
    private readonly run: Execution,
    private readonly queued: Queued[],
  ) {
    this.receiveIn('Initialization')
    const call = { __kind: 'Timestamp', value: { __kind: 'set', now: BigInt(run.timestamp) } }
    run.emit('System.ExtrinsicSuccess', { dispatchInfo: dispatchInfo(INHERENT_WEIGHT, 'Mandatory') })
    this.push(bareExtrinsic(run.schema.codec.encodeCall(call)))
    for (const each of queued) if ('bytes' in each) this.addRaw(each)
  }

  /** Adds bytes that are not run. Money moves as their Transfer events say, so that the books still balance. */
  private addRaw({ bytes, events }: RawExtrinsic): void {
    const { run } = this
    for (const { name, args } of events) {
      run.emit(name, args)
      if (name === 'Assets.Transferred') {
        addToHolding(run, args.assetId, args.to, args.amount)
        addToHolding(run, args.assetId, args.from, -BigInt(args.amount))
      }
      if (name !== 'Balances.Transfer') continue
      const { free } = readAccount(run, args.from)
      writeAccount(run, args.from, { free: free > args.amount ? free - args.amount : 0n })
      writeAccount(run, args.to, { free: readAccount(run, args.to).free + args.amount })
    }
    if (!events.some(({ name }) => name.startsWith('System.Extrinsic'))) {
      run.emit('System.ExtrinsicSuccess', { dispatchInfo: dispatchInfo(INHERENT_WEIGHT) })
    }
    this.push(bytes)
  }

  /** Adds what fits, by tip and then by arrival, and drops from the pool what is no longer valid. */
  addFrom(pool: Pool): void {
    const early = new Set<PoolEntry>()
    for (const first of pool.entries.sort((a, b) => Number(b.tx.tip - a.tx.tip))) {
      let entry: PoolEntry | undefined = first
      while (entry) {
        const { signer, nonce }: PoolEntry['tx'] = entry.tx
        const invalidity = pool.check(this.run, entry)
        if (invalidity) pool.remove(entry, 'invalid')
        else if (nonce > readAccount(this.run, signer).nonce) early.add(entry)
        else if (this.add(entry)) {
          pool.remove(entry)
          const next = pool.at(signer, nonce + 1)
          entry = next && early.has(next) ? next : undefined
          continue
        }
        break
      }
    }
  }

  seal(upgrade?: ChainRuntime): BlockContent {
    const { runtime, schema, timestamp, changes } = this.run
    this.receiveIn('Finalization')
    if (upgrade) {
      this.run.emit('System.CodeUpdated')
      this.recordEvents({ __kind: 'Finalization' })
    }
    const { scaleCodec, description } = schema.codec
    const events = scale((sink) => scaleCodec.encode(description.eventRecordList, this.records, sink))
    const extrinsics = pack([...this.extrinsics, events])
    return { timestamp, runtime: upgrade ?? runtime, events: extrinsics.pop()!, extrinsics, changes }
  }

  private add(entry: PoolEntry): boolean {
    const { tx } = entry
    const { limits } = this.run.schema
    const weight = addWeights(this.weight, addWeights(tx.weight, limits.base))
    if (!fitsWithin(weight, limits.block) || this.length + tx.bytes.length > limits.length) return false
    this.weight = weight
    this.length += tx.bytes.length
    this.run.extrinsicIndex = this.extrinsics.length
    applyTransaction(this.run, tx)
    this.push(tx.bytes)
    this.included.push(entry)
    return true
  }

  private receiveIn(phase: Arrival['phase']): void {
    this.queued.forEach(
      (each, position) => 'phase' in each && each.phase === phase && receive(this.run, each, position),
    )
    this.recordEvents({ __kind: phase })
  }

  private push(extrinsic: Uint8Array): void {
    this.recordEvents({ __kind: 'ApplyExtrinsic', value: this.extrinsics.length })
    this.extrinsics.push(extrinsic)
  }

  private recordEvents(phase: unknown): void {
    const { runtime, schema, events } = this.run
    for (const emitted of events.splice(0)) {
      const event = runtime.mapEvent?.(emitted) ?? emitted
      // Edited metadata may lack an event, as runtimes did before it was introduced.
      if (schema.codec.hasEvent(event.name)) this.records.push({ phase, event: schema.event(event), topics: [] })
    }
  }
}
