import { createHash } from 'node:crypto'
import { blake2, fromHex, type Hex, scale, toHex } from '../bytes'
import { type Changes, Execution } from '../runtime/execution'
import type { ChainRuntime } from '../runtime/schema'

export interface BlockContent {
  timestamp: number
  /** The runtime in this block's state. The block itself was run by its parent's. */
  runtime: ChainRuntime
  extrinsics: Uint8Array[]
  /** `System.Events`, encoded: a long history would not fit in memory decoded. */
  events: Uint8Array
  /** Kept until the block is final, for a fork to undo. */
  changes?: Changes
}

export interface Block extends BlockContent {
  /** By the clock. On Asset Hub the timestamp is this, rounded down to a slot. */
  madeAt: number
  height: number
  hash: Hex
  parent?: Block
  /** Stands for both roots of the header. There is no trie, since no client here asks for a proof. */
  root: Hex
}

export const ZERO_HASH = toHex(Buffer.alloc(32))

/** The blocks, and the state at each of them as a list of changes for every key. */
export class Ledger {
  readonly blocks: Block[] = []
  finalized: Block
  private readonly byHash = new Map<string, Block>()
  private readonly history = new Map<string, { heights: number[]; values: unknown[] }>()
  private orphans: Block[] = []
  private forks = 0

  constructor(
    private readonly identity: string,
    genesis: BlockContent,
  ) {
    this.finalized = this.append(genesis)
  }

  get best(): Block {
    return this.blocks.at(-1)!
  }

  find(hash: string): Block | undefined {
    return this.byHash.get(hash)
  }

  append(content: BlockContent, madeAt = content.timestamp): Block {
    const parent = this.blocks.at(-1)
    const height = this.blocks.length
    const digest = createHash('sha256').update(`${this.identity}/${this.forks}`)
    for (const extrinsic of content.extrinsics) digest.update(extrinsic)
    const root = digest.digest()
    const header = [fromHex(parent?.hash ?? ZERO_HASH), scale((sink) => sink.compact(height)), root, root, Buffer.of(0)]
    const block: Block = { ...content, madeAt, height, parent, root: toHex(root), hash: blake2(Buffer.concat(header)) }
    this.blocks.push(block)
    this.byHash.set(block.hash, block)
    if (content.changes) this.record(content.changes)
    return block
  }

  /** Changes the best block's state after the fact. */
  amend(changes: Changes): void {
    for (const [key, value] of changes) this.best.changes?.set(key, value)
    this.record(changes)
  }

  /** Takes the best block off the chain. As on a node, it can be asked for by hash until its height is final. */
  retract(): Block {
    const block = this.blocks.pop()!
    for (const key of block.changes!.keys()) {
      const { heights, values } = this.history.get(key)!
      heights.pop()
      values.pop()
    }
    this.orphans.push(block)
    this.forks++
    return block
  }

  /** Returns the blocks that became final. */
  finalize(height: number): Block[] {
    const blocks = this.blocks.slice(this.finalized.height + 1, Math.max(height + 1, 0))
    for (const block of blocks) block.changes = undefined
    this.finalized = blocks.at(-1) ?? this.finalized
    for (const orphan of this.orphans) if (orphan.height <= this.finalized.height) this.byHash.delete(orphan.hash)
    this.orphans = this.orphans.filter(({ hash }) => this.byHash.has(hash))
    return blocks
  }

  read(block: Block, key: string): unknown {
    for (; this.blocks[block.height] !== block; block = block.parent!) {
      if (block.changes!.has(key)) return block.changes!.get(key)
    }
    const versions = this.history.get(key)
    if (!versions) return undefined
    let [low, high] = [0, versions.heights.length]
    while (low < high) {
      const middle = (low + high) >> 1
      if (versions.heights[middle]! <= block.height) low = middle + 1
      else high = middle
    }
    return versions.values[low - 1]
  }

  keys(block: Block): string[] {
    return [...this.history.keys()].filter((key) => this.read(block, key) !== undefined)
  }

  /** A scratch layer over the best block's state. */
  execute(height = this.best.height + 1, timestamp = this.best.timestamp): Execution {
    const { best } = this
    return new Execution(best.runtime, height, timestamp, (key) => this.read(best, key))
  }

  /** A scratch layer over any block's state, as the block after it would see it. */
  executeAfter(block: Block): Execution {
    return new Execution(block.runtime, block.height + 1, block.timestamp, (key) => this.read(block, key))
  }

  private record(changes: Changes): void {
    const { height } = this.best
    for (const [key, value] of changes) {
      let versions = this.history.get(key)
      if (!versions) this.history.set(key, (versions = { heights: [], values: [] }))
      if (versions.heights.at(-1) !== height) versions.heights.push(height)
      versions.values[versions.heights.length - 1] = value
    }
  }
}
