// A Starknet that does what it is told. It runs no contracts and checks no balances: a transaction is its events.
import { createHash } from 'node:crypto'
import { type Clock, systemClock } from '../../support/clock'
import type { Felt } from '../../support/felt'

/** `keyed` has three keys and two data words. `legacy` has one key and four. */
export type Layout = 'keyed' | 'legacy'

export interface StarknetEvent {
  contract: Felt
  keys: Felt[]
  data: Felt[]
}

export interface TransferOptions {
  contract: Felt
  to: Felt
  amount: bigint
  from?: Felt
  /** `keyed` unless given. */
  layout?: Layout
}

export interface TransactionOptions {
  sender?: Felt
  /** It then keeps only its fee's event. */
  reverted?: boolean
  /** In STRK's smallest unit. */
  fee?: bigint
  /** A message from Ethereum, such as a bridge's deposit. Its fee leaves no event. */
  fromL1?: boolean
}

export interface StarknetTransaction {
  hash: Felt
  type: 'INVOKE' | 'L1_HANDLER'
  reverted: boolean
  fee: bigint
  events: StarknetEvent[]
}

export interface StarknetChainBlock {
  height: number
  hash: Felt
  parentHash: Felt
  /** In seconds. */
  timestamp: number
  transactions: StarknetTransaction[]
}

export interface StarknetChainOptions {
  /** `SN_SANDBOX` unless given. */
  chainId?: string
  clock?: Clock
  /** Who is paid the fees. */
  sequencer?: Felt
}

export const feltOf = (value: bigint): Felt => `0x${value.toString(16).padStart(64, '0')}`

/** A made-up address or hash, the same for the same name. */
export const starknetAddress = (name: string): Felt =>
  feltOf(BigInt(`0x${createHash('sha256').update(name).digest('hex')}`) >> 6n)

/** Made-up contracts, in the form that the settings have. Fees are paid in STRK. */
export const STARKNET_TOKENS = {
  USDC: { name: 'USDC', contract: starknetAddress('USDC'), decimals: 6 },
  ETH: { name: 'ETH', contract: starknetAddress('ETH'), decimals: 18 },
  STRK: { name: 'STRK', contract: starknetAddress('STRK'), decimals: 18 },
}

const TRANSFER = feltOf(0x99cd8bde557814842a3121e8ddfd433a539b8c9f14bf31ebf108d12e6196e9n)
const BUYER = starknetAddress('buyer')
const FEE = 10n ** 16n

export const u256 = (amount: bigint): Felt[] =>
  [BigInt.asUintN(128, amount), BigInt.asUintN(128, amount >> 128n)].map(feltOf)

export function transferEvent({ contract, from = BUYER, to, amount, layout }: TransferOptions): StarknetEvent {
  return layout === 'legacy'
    ? { contract, keys: [TRANSFER], data: [from, to, ...u256(amount)] }
    : { contract, keys: [TRANSFER, from, to], data: u256(amount) }
}

/** What an account has after these blocks. Everybody starts with nothing, and may go below it. */
export function balanceAfter(blocks: StarknetChainBlock[], contract: Felt, account: Felt): bigint {
  let balance = 0n
  for (const event of blocks.flatMap(({ transactions }) => transactions.flatMap(({ events }) => events))) {
    const [name, from, to, low = '0', high = '0'] = [...event.keys, ...event.data]
    if (event.contract !== contract || name !== TRANSFER) continue
    balance += (BigInt(to === account) - BigInt(from === account)) * (BigInt(low) + (BigInt(high) << 128n))
  }
  return balance
}

export class StarknetChain {
  readonly chainId: string
  readonly sequencer: Felt
  /** By height, from a genesis block with no transactions. */
  readonly blocks: StarknetChainBlock[] = []
  /** What the next block will hold. Nodes show it as the pre-confirmed block. */
  pending: StarknetTransaction[] = []
  l1Height = -1
  /** The contracts that are deployed, with the decimals of those that are tokens. */
  readonly contracts = new Map<Felt, number | undefined>([
    ...Object.values(STARKNET_TOKENS).map(({ contract, decimals }) => [contract, decimals] as const),
    [starknetAddress('shop'), undefined],
  ])
  private readonly clock: Clock
  private hashes = 0

  constructor({ chainId = 'SN_SANDBOX', clock = systemClock, sequencer }: StarknetChainOptions = {}) {
    this.chainId = chainId
    this.clock = clock
    this.sequencer = sequencer ?? starknetAddress('sequencer')
    this.produceBlock()
  }

  get head(): StarknetChainBlock {
    return this.blocks.at(-1) as StarknetChainBlock
  }

  /** Queues a transaction with these events and then its fee's. Returns its hash. */
  submit(events: StarknetEvent[], options: TransactionOptions = {}): Felt {
    const { sender = BUYER, reverted = false, fee = FEE, fromL1 } = options
    const { contract } = STARKNET_TOKENS.STRK
    const paid =
      fromL1 || fee === 0n ? [] : [transferEvent({ contract, from: sender, to: this.sequencer, amount: fee })]
    const hash = this.newHash()
    const type = fromL1 ? 'L1_HANDLER' : 'INVOKE'
    this.pending.push({ hash, type, reverted, fee, events: [...(reverted ? [] : events), ...paid] })
    return hash
  }

  /** Queues a transaction with one transfer. Returns its hash. */
  transfer(options: TransferOptions & TransactionOptions): Felt {
    return this.submit([transferEvent(options)], { sender: options.from, ...options })
  }

  /** Queues transfers between other people. */
  strangers(count: number, options: Pick<TransferOptions, 'contract' | 'layout'>): void {
    for (let i = 1; i <= count; i++) {
      this.transfer({ ...options, from: this.newHash(), to: this.newHash(), amount: BigInt(i) })
    }
  }

  /** Accepts the queued transactions on L2, at the clock's time. */
  produceBlock(): StarknetChainBlock {
    const parent = this.blocks.at(-1)
    this.blocks.push({
      height: this.blocks.length,
      hash: this.newHash(),
      parentHash: parent?.hash ?? feltOf(0n),
      timestamp: Math.max(Math.floor(this.clock.now() / 1000), parent?.timestamp ?? 0),
      transactions: this.pending.splice(0),
    })
    return this.head
  }

  produceBlocks(count: number): StarknetChainBlock {
    for (let i = 0; i < count; i++) this.produceBlock()
    return this.head
  }

  acceptOnL1(height = this.head.height): void {
    if (height > this.head.height) throw new RangeError(`There is no block ${height} to accept on L1`)
    this.l1Height = Math.max(this.l1Height, height)
  }

  /** Takes back the last `depth` blocks, and produces none. */
  reorg(depth: number): void {
    const kept = this.blocks.length - depth
    if (kept <= Math.max(this.l1Height, 0)) throw new RangeError('A reorg cannot take back genesis, or a block on L1')
    this.blocks.splice(kept)
  }

  private newHash(): Felt {
    return starknetAddress(`${this.chainId} ${this.hashes++}`)
  }
}
