// A node's view of the chain, and the JSON-RPC methods that reading transfers needs. Where the spec is silent, it does what
// Pathfinder or Juno does.
import { z } from 'zod'
import type { Felt } from '../../support/felt'
import { RpcError } from '../node/errors'
import {
  balanceAfter,
  feltOf,
  STARKNET_TOKENS,
  type StarknetChain,
  type StarknetChainBlock,
  type StarknetEvent,
  u256,
} from './chain'
import { blockJson, eventJson, receiptJson, short } from './json'

const FELT = z
  .string()
  .regex(/^0x(0|[a-fA-F1-9][a-fA-F0-9]{0,62})$/)
  .transform((hex) => feltOf(BigInt(hex)))
const BLOCK_ID = z.union([
  z.object({ block_hash: FELT }),
  z.object({ block_number: z.number().int().min(0) }),
  z.enum(['latest', 'l1_accepted', 'pre_confirmed']),
])
const FILTER = z.object({
  from_block: BLOCK_ID.default({ block_number: 0 }),
  to_block: BLOCK_ID.default('pre_confirmed'),
  address: FELT.optional(),
  keys: z.array(z.array(FELT)).default([]),
  chunk_size: z.number().int().min(1),
  continuation_token: z.string().optional(),
})
const CALL = z.object({ contract_address: FELT, entry_point_selector: FELT, calldata: z.array(FELT) })

const BALANCE_OF = feltOf(0x35a73cd311a05d46deda634c5ee045db92f811b4e74bca4437fcb5302b7af33n)
const DECIMALS = feltOf(0x4c4fb1ab068f6039d5780c68dd0fa2f8742cceb3426d19667778ca7f3518a9n)
const SYMBOL = feltOf(0x216b05c387bab9ac31918a3e61672f4618601f3c598a2f3f2710f37053e1ea4n)
const MOST_KEYS = 16

const blockNotFound = (): RpcError => new RpcError(24, 'Block not found')

/** Several can show one chain. Set the fields to stage a fault. */
export class StarknetNode {
  specVersion = '0.10.0'
  /** Every call fails, with an error that has no code. Over HTTP that is a 503. */
  down = false
  /** Answers from this many blocks behind the chain. */
  lag = 0
  /** A page holds at most this many events, whatever was asked for. */
  pageSize = Infinity
  /** A page covers at most this many blocks, so it can be empty and not the last. */
  blocksPerPage = Infinity
  /** Asking for a larger page is an error. */
  largestChunk = 1024
  /** A provider's limit on the blocks of one search. */
  longestRange = Infinity
  /** As Juno does: in a block that has a match, an empty place in a filter's keys lets all later keys pass. */
  stopsAtEmptyKey = false
  /** It has the state of only this many blocks. */
  keptStates = Infinity
  /** Writes felts with leading zeros and in capitals, against the spec. */
  padsFelts = false
  /** How many calls it has had, and how many events it has put in pages. */
  calls = 0
  eventsServed = 0
  private frozen?: { blocks: StarknetChainBlock[]; l1Height: number }

  constructor(readonly chain: StarknetChain) {}

  /** Stays with the blocks that it has now, so a reorg leaves it on a dead fork. */
  freeze(): void {
    this.frozen = { blocks: [...this.chain.blocks], l1Height: this.chain.l1Height }
  }

  thaw(): void {
    this.frozen = undefined
  }

  /** One JSON-RPC call, with no socket. Parameters go by name or by position. Throws an `RpcError`. */
  readonly call = (method: string, params: object = []): unknown => {
    if (this.down) throw new Error('The node is down')
    this.calls++
    try {
      const result = this.answer(method, (name, position) =>
        Reflect.get(params, Array.isArray(params) ? position : name),
      )
      return this.padsFelts ? JSON.parse(JSON.stringify(result), padded) : result
    } catch (error) {
      throw error instanceof z.ZodError ? new RpcError(-32602, 'Invalid params', error.message) : error
    }
  }

  private get blocks(): StarknetChainBlock[] {
    const { blocks } = this.frozen ?? this.chain
    return this.lag > 0 ? blocks.slice(0, Math.max(1, blocks.length - this.lag)) : blocks
  }

  private get l1Height(): number {
    return Math.min((this.frozen ?? this.chain).l1Height, this.blocks.length - 1)
  }

  /** The block after the latest is the pre-confirmed one. */
  private blockAt(height: number): StarknetChainBlock | undefined {
    const { blocks } = this
    const latest = blocks.at(-1) as StarknetChainBlock
    if (height !== blocks.length) return blocks[height]
    return { ...latest, height, transactions: latest === this.chain.head ? this.chain.pending : [] }
  }

  private heightOf(id: z.infer<typeof BLOCK_ID>): number {
    const { blocks, l1Height } = this
    const tags = { latest: blocks.length - 1, pre_confirmed: blocks.length, l1_accepted: l1Height }
    if (typeof id !== 'string' && 'block_number' in id) return id.block_number
    const height = typeof id === 'string' ? tags[id] : blocks.findLastIndex(({ hash }) => hash === id.block_hash)
    if (height < 0) throw blockNotFound()
    return height
  }

  private statusAt(height: number): string {
    if (height === this.blocks.length) return 'PRE_CONFIRMED'
    return height <= this.l1Height ? 'ACCEPTED_ON_L1' : 'ACCEPTED_ON_L2'
  }

  private answer(method: string, param: (name: string, position: number) => unknown): unknown {
    switch (method) {
      case 'starknet_specVersion':
        return this.specVersion
      case 'starknet_chainId':
        return `0x${Buffer.from(this.chain.chainId).toString('hex')}`
      case 'starknet_blockNumber':
        return this.blocks.length - 1
      case 'starknet_getBlockWithTxHashes': {
        const block = this.blockAt(this.heightOf(BLOCK_ID.parse(param('block_id', 0))))
        if (!block) throw blockNotFound()
        return blockJson(block, this.statusAt(block.height), this.chain.sequencer, this.specVersion)
      }
      case 'starknet_getTransactionReceipt':
        return this.receipt(FELT.parse(param('transaction_hash', 0)))
      case 'starknet_getEvents':
        return this.events(FILTER.parse(param('filter', 0)))
      case 'starknet_call':
        return this.callContract(CALL.parse(param('request', 0)), this.heightOf(BLOCK_ID.parse(param('block_id', 1))))
      default:
        throw new RpcError(-32601, 'Method not found')
    }
  }

  private receipt(hash: Felt): unknown {
    for (let height = this.blocks.length; height >= 0; height--) {
      const block = this.blockAt(height) as StarknetChainBlock
      const transaction = block.transactions.find((each) => each.hash === hash)
      if (transaction) return receiptJson(transaction, block, this.statusAt(height))
    }
    throw new RpcError(29, 'Transaction hash not found')
  }

  private callContract(
    { contract_address, entry_point_selector, calldata }: z.infer<typeof CALL>,
    height: number,
  ): unknown {
    const { blocks } = this
    if (height >= blocks.length || height < blocks.length - this.keptStates) throw blockNotFound()
    if (entry_point_selector === DECIMALS) {
      if (!this.chain.contracts.has(contract_address)) throw new RpcError(20, 'Contract not found')
      const decimals = this.chain.contracts.get(contract_address)
      if (decimals !== undefined) return [`0x${decimals.toString(16)}`]
    }
    const name = Object.values(STARKNET_TOKENS).find(({ contract }) => contract === contract_address)?.name
    if (entry_point_selector === SYMBOL && name) {
      const text = `0x${Buffer.from(name).toString('hex')}`
      // Real contracts have both forms: a word of text, and a ByteArray.
      return name === 'ETH' ? [text] : ['0x0', text, `0x${name.length}`]
    }
    if (entry_point_selector !== BALANCE_OF || !calldata[0]) {
      throw new RpcError(21, 'Requested entry point does not exist in the contract')
    }
    return u256(balanceAfter(blocks.slice(0, height + 1), contract_address, calldata[0])).map(short)
  }

  private events(filter: z.infer<typeof FILTER>): unknown {
    const { address, keys, chunk_size, continuation_token } = filter
    if (chunk_size > this.largestChunk) throw new RpcError(31, 'Requested page size is too big')
    if (keys.length > MOST_KEYS) throw new RpcError(34, 'Too many keys provided in a filter')
    const preConfirmed = this.blocks.length
    const from = this.heightOf(filter.from_block)
    // Pathfinder answers this before it has looked for the last block.
    if (from === preConfirmed && Object.hasOwn(Object(filter.to_block), 'block_hash')) return { events: [] }
    // A number beyond the head is no error, which is how a node that is behind makes a range look empty.
    const to = Math.min(this.heightOf(filter.to_block), preConfirmed)
    const [start = NaN, skip = NaN] = continuation_token?.split('-').map(Number) ?? [from, 0]
    if (!(start >= from && skip >= 0)) throw new RpcError(33, 'The supplied continuation token is invalid or unknown')

    if (to - from >= this.longestRange) throw new RpcError(-32005, 'Block range limit exceeded')

    const passes = (filter: Felt[][]) => (event: StarknetEvent) =>
      (!address || event.contract === address) &&
      filter.every((choices, i) => choices.length === 0 || choices.includes(event.keys[i] as Felt))
    const empty = this.stopsAtEmptyKey ? keys.findIndex(({ length }) => length === 0) : -1
    const matches = (event: StarknetEvent): boolean =>
      empty < 0 ? passes(keys)(event) : event.keys.length >= keys.length && passes(keys.slice(0, empty))(event)
    const events: object[] = []
    const page = (next?: string): object => {
      this.eventsServed += events.length
      return { events, ...(next && { continuation_token: next }) }
    }
    for (let height = start; height <= to; height++) {
      if (height - start >= this.blocksPerPage) return page(`${height}-0`)
      const block = this.blockAt(height) as StarknetChainBlock
      if (!block.transactions.some(({ events }) => events.some(passes(keys)))) continue
      const place = { block_number: height, ...(height < preConfirmed && { block_hash: short(block.hash) }) }
      let seen = 0
      for (const [transaction_index, transaction] of block.transactions.entries()) {
        for (const [event_index, event] of transaction.events.entries()) {
          if (!matches(event) || (seen++ < skip && height === start)) continue
          if (events.length >= Math.min(chunk_size, this.pageSize)) return page(`${height}-${seen - 1}`)
          const indexes = this.specVersion.startsWith('0.9.') ? {} : { transaction_index, event_index }
          events.push({ ...eventJson(event), ...place, transaction_hash: short(transaction.hash), ...indexes })
        }
      }
    }
    return page()
  }
}

function padded(_key: string, value: unknown): unknown {
  const isFelt = typeof value === 'string' && value.startsWith('0x')
  return isFelt ? `0x${value.slice(2).toUpperCase().padStart(64, '0')}` : value
}
