import { type Clock, systemClock } from '../support/clock'
import { accountOf, blake2, fromHex, type Hex, toHex } from './bytes'
import { ChainReader } from './chain-reader'
import { ChainNode, type Identity } from './node/node'
import { BlockView } from './node/view'
import { NodeView } from './rpc/methods'
import { type Endpoint, serve } from './rpc/server'
import { type Interceptor, LOST, Session } from './rpc/session'
import { setLock, writeAccount } from './runtime/balances'
import { proxiesOf } from './runtime/dispatch'
import {
  type Call,
  type ChainEvent,
  type ChainRuntime,
  editSchema,
  type MetadataEdit,
  type Schema,
} from './runtime/schema'
import { blankSigned, type Extras, generalExtrinsic } from './runtime/transaction'

export interface ChainOptions {
  clock?: Clock
  /** How many blocks finality trails by. 2 unless given. */
  finalityLag?: number
  /** The pace of blocks made by hand, in ms. On Asset Hub a slot is twelve times this, and at most 24 s. */
  blockTime?: number
  /** Chains of different names have different genesis hashes. */
  name?: string
  properties?: Partial<Identity['properties']>
  /** Free balances at genesis, by address. */
  balances?: Record<string, bigint>
  /** The sudo key. */
  sudo?: string
  forceBatch?: boolean
  editMetadata?: MetadataEdit
}

export interface UpgradeOptions {
  specVersion?: number
  editMetadata?: MetadataEdit
  /** Reshapes events for metadata in which they changed by more than names. */
  mapEvent?: ChainRuntime['mapEvent']
}

function createNode(identity: Identity, runtime: ChainRuntime, options: ChainOptions): ChainNode {
  const { name = identity.name, clock = systemClock, finalityLag = 2, editMetadata } = options
  const properties = { ...identity.properties, ...options.properties }
  const schema = editMetadata ? editSchema(runtime.schema, editMetadata) : runtime.schema
  return new ChainNode({ name, properties }, { ...runtime, schema }, clock, finalityLag)
}

/** A chain in this process, with the commands that a test or a demonstration needs. */
export class SandboxChain extends ChainReader {
  private readonly endpoints: Endpoint[] = []
  private readonly session: Session
  private interceptor?: Interceptor
  private timer?: NodeJS.Timeout
  private stalled = false

  constructor(identity: Identity, runtime: ChainRuntime, options: ChainOptions) {
    super(createNode(identity, runtime, options))
    this.node.blockTime = options.blockTime
    this.session = new Session(new NodeView(this.node))
    for (const [address, free] of Object.entries(options.balances ?? {})) this.setBalance(address, free)
    if (options.sudo) this.setSudo(options.sudo)
  }

  // Blocks

  /** Produces a block even while stalled. An `empty` one leaves the pool alone. */
  produceBlock(options: { timestamp?: number; empty?: boolean } = {}): BlockView {
    return new BlockView(this.node.produce(options))
  }

  /** Produces `count` blocks, `interval` ms apart if given, and returns the last. */
  produceBlocks(count: number, { interval, empty }: { interval?: number; empty?: boolean } = {}): BlockView {
    for (let i = 0; i < count; i++) this.node.produce({ empty, interval })
    return this.block()
  }

  /** A block, unless stalled. */
  tick(): BlockView | undefined {
    return this.stalled ? undefined : this.produceBlock()
  }

  startProducing(intervalMs: number): void {
    this.stopProducing()
    this.node.blockTime = intervalMs
    this.timer = setInterval(() => this.tick(), intervalMs)
  }

  stopProducing(): void {
    clearInterval(this.timer)
  }

  stallBlocks(stalled = true): void {
    this.stalled = stalled
  }

  stallFinality(stalled = true): void {
    this.node.finalityStalled = stalled
  }

  setFinalityLag(blocks: number): void {
    this.node.finalityLag = blocks
  }

  finalize(height = this.height): void {
    this.node.finalize(height)
  }

  /** Drops blocks that are not final, and returns them. Clients learn of it with the next block. */
  fork({ depth = Infinity, requeue = true } = {}): BlockView[] {
    return this.node.fork(depth, requeue).map((block) => new BlockView(block))
  }

  /** Discards state `below` a height, or all but the last `keep` final blocks' from now on. Bodies stay. */
  prune({ below, keep }: { below?: number; keep?: number } = { below: this.finalizedHeight }): void {
    this.node.pruning = { below: below ?? 0, keep: keep ?? Infinity }
  }

  /** Produces the block that sets the new runtime. It takes nothing from the pool. */
  upgrade(options: UpgradeOptions = {}): BlockView {
    return this.upgradeTo(this.resolve().runtime.schema, options)
  }

  /** Calls back when a head moves. Returns a function that ends this. */
  onHead(head: 'best' | 'finalized', listener: (block: BlockView) => void): () => void {
    const notify = (): void => listener(this.block(head))
    this.node.on(head, notify)
    return () => this.node.off(head, notify)
  }

  // Transactions

  encodeCall(call: Call): Hex {
    return toHex(this.codec().encodeCall(call))
  }

  /** Puts a call in the pool as `address`, with a blank signature. All other checks apply. Returns its hash. */
  submit(address: string, call: Call | Hex, { nonce, tip = 0n, feeAsset }: Partial<Extras> = {}): Hex {
    const { pool } = this.node
    const signer = accountOf(address)
    const encoded = typeof call === 'string' ? fromHex(call) : this.codec().encodeCall(call)
    const { schema } = this.resolve().runtime
    if (feeAsset !== undefined && !schema.assetHub) throw new Error('Only Asset Hub takes a fee in an asset')
    const bytes = blankSigned(schema, signer, encoded, { nonce: nonce ?? pool.nextNonce(signer), tip, feeAsset })
    return pool.submit(bytes, { trusted: true, local: true }).hash
  }

  /** Puts signed bytes in the pool, even if they were seen before. */
  submitSigned(extrinsic: Hex): Hex {
    return this.node.pool.submit(fromHex(extrinsic), { local: true }).hash
  }

  /** Puts these bytes in the next block, unchecked, with these events. The events of transfers move money. */
  includeRaw(extrinsic: Hex, events: ChainEvent[] = []): Hex {
    const bytes = fromHex(extrinsic)
    this.node.queued.push({ bytes, events })
    return blake2(bytes)
  }

  /** The bytes of a version 5 general extrinsic, for `includeRaw`. */
  generalExtrinsic(call: Call): Hex {
    return toHex(generalExtrinsic(this.resolve().runtime.schema, this.codec().encodeCall(call)))
  }

  dropPool(): void {
    this.node.pool.clear()
  }

  // State, changed at the best block without an event

  /** Never reaps the account, so its nonce stays. */
  setBalance(address: string, free: bigint): void {
    this.node.seed((run) => writeAccount(run, accountOf(address), { free }))
  }

  /** Sets what a vote has frozen, and what deposits have reserved. The free balance stays as it is. */
  setLocks(address: string, { frozen, reserved }: { frozen?: bigint; reserved?: bigint }): void {
    this.node.seed((run) => {
      if (frozen !== undefined) setLock(run, accountOf(address), 'pyconvot', frozen)
      if (reserved !== undefined) writeAccount(run, accountOf(address), { reserved })
    })
  }

  setSudo(address: string): void {
    this.node.seed((run) => run.set('Sudo.Key', accountOf(address)))
  }

  addProxy(real: string, delegate: string, type = 'Any'): void {
    const added = { delegate: accountOf(delegate), proxyType: { __kind: type }, delay: 0 }
    this.node.seed((run) => {
      const [proxies, deposit] = proxiesOf(run, accountOf(real))
      run.set(`Proxy.Proxies:${accountOf(real)}`, [[...proxies, added], deposit])
    })
  }

  removeProxies(real: string): void {
    this.node.seed((run) => run.set(`Proxy.Proxies:${accountOf(real)}`, undefined))
  }

  /** Refuses these calls, such as `Balances.transfer_keep_alive`, to all but root, as a runtime's call filter does. */
  filterCalls(names: string[]): void {
    this.node.seed((run) => run.set('filtered', names))
  }

  // RPC

  /** Asks without a socket. A lost reply rejects at once, as a time-out would in the end. */
  async request<T = unknown>(method: string, params: unknown[] = []): Promise<T> {
    const result = await this.around({ method, params, repeatReply() {} }, () => this.session.answer(method, params))
    if (result === LOST) throw new Error(`The reply to ${method} was lost`)
    return result as T
  }

  /** Opens one more port. */
  async listen(port?: number): Promise<Endpoint> {
    const endpoint = await serve(this.node, this.around, port)
    this.endpoints.push(endpoint)
    return endpoint
  }

  /** The WebSocket URL of the first port opened. */
  get url(): string {
    if (!this.endpoints[0]) throw new Error('The chain has no URL yet: call listen() first')
    return this.endpoints[0].url
  }

  /** Sets the one hook around every request, or removes it. */
  intercept(interceptor?: Interceptor): void {
    this.interceptor = interceptor
  }

  closeSockets(): void {
    for (const endpoint of this.endpoints) endpoint.closeSockets()
  }

  silenceSubscriptions(): void {
    for (const endpoint of this.endpoints) endpoint.silenceSubscriptions()
  }

  async stop(): Promise<void> {
    this.stopProducing()
    await Promise.all(this.endpoints.map((endpoint) => endpoint.close()))
  }

  protected upgradeTo(base: Schema, { specVersion, editMetadata, mapEvent }: UpgradeOptions): BlockView {
    const { runtime } = this.resolve()
    const upgrade: ChainRuntime = {
      ...runtime,
      schema: editMetadata ? editSchema(base, editMetadata) : base,
      specVersion: specVersion ?? runtime.specVersion + 1,
      mapEvent: mapEvent ?? runtime.mapEvent,
    }
    return new BlockView(this.node.produce({ empty: true, upgrade }))
  }

  private readonly around: Interceptor = (request, answer) =>
    this.interceptor ? this.interceptor(request, answer) : answer()
}
