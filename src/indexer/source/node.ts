import type { Runtime } from '@subsquid/substrate-runtime'
import { toJSON } from '@subsquid/util-internal-json'
import pMap from 'p-map'
import { type BlockRef, createChain } from '../../chain/chain'
import { inBackground, type Rpc } from '../../chain/rpc'
import { createRuntimes } from '../../chain/runtimes'
import type { AccountId } from '../../support/account'
import { FatalError, messageOf } from '../../support/errors'
import { assertReadable } from '../read/decode'
import type { Seller } from '../read/seller'
import { type Block } from '../fields'
import { changesOurs, isWantedEvent } from '../requests'
import { type BlockData, toBlock } from '../sdk/block'
import { decodeEvents, decodeExtrinsic } from '../sdk/decode'

export interface Header extends BlockRef {
  parentHash: string
}

/** The seller chain's node. Nothing here retries, and an answer of "unknown" is a failure. */
export interface SellerNode {
  finalized(): Promise<BlockRef>
  bestHash(): Promise<string>
  hashAt(height: number): Promise<string>
  hashesFrom(height: number, count: number): Promise<string[]>
  header(hash: string): Promise<Header>
  /** The runtime in a block's state, which runs the block after it. */
  runtimeAt(hash: string): Promise<Runtime>
  /** The block, or undefined when its bytes show that it cannot concern us. `runtime` is a nearby block's. */
  sift(hash: string, runtime: Runtime): Promise<Block | undefined>
  read(header: Header): Promise<Block>
}

export const REQUESTS_AT_ONCE = 24

/**
 * Substrate takes a list of heights. Not all that imitate it do, and their refusal can look like an outage, which also
 * fails the single requests that follow. So after a failure, lists are left alone for this many tries.
 */
const TURNS_WITHOUT_LISTS = 100

// twox128("System") and twox128("Events"): the same in every runtime.
const EVENTS_KEY = '0x26aa394eea5630e07c48ae0c9558cef780d41e5e16056765bc8461851072c9d7'
const FEE_EVENTS = ['TransactionPayment.TransactionFeePaid', 'Balances.Withdraw']

type RawHeader = { number: string; parentHash: string }
type RawBlock = { block: { header: RawHeader; extrinsics: string[] } }

export function parentOf({ height, hash, parentHash }: Header): string {
  return height === 0 ? hash : parentHash
}

export function createSellerNode(
  shared: Rpc,
  seller: Pick<Seller, 'treasury' | 'payers' | 'watched' | 'onPayerNamed'>,
): SellerNode {
  const { treasury, payers, watched } = seller
  const rpc = inBackground(shared)
  const chain = createChain(rpc)
  const runtimes = createRuntimes(rpc)
  const mentions = (hex: string, accounts: AccountId[]): boolean => accounts.some((id) => hex.includes(id.slice(2)))
  const ours = [treasury, ...payers]
  let finalized: BlockRef | undefined
  let turnsWithoutLists = 0

  async function ask<T>(method: string, ...params: unknown[]): Promise<T> {
    const answer = await rpc.call<T | null>(method, params)
    if (answer === null || answer === undefined) throw new Error(`The node has no answer to ${method}(${params})`)
    return answer
  }

  const hashAt = (height: number): Promise<string> => ask('chain_getBlockHash', height)
  const runtimeAt = async (hash: string): Promise<Runtime> => (await runtimes(hash)).runtime
  const toHeader = (hash: string, raw: RawHeader): Header => ({
    hash,
    height: Number(raw.number),
    parentHash: raw.parentHash,
  })

  /** Only the genesis block has none. For another, "none" would pass over its payments. */
  async function eventsAt(hash: string): Promise<string> {
    const events = await rpc.call<string | null>('state_getStorage', [EVENTS_KEY, hash])
    if (events === null && hash !== (await chain.genesisHash()))
      throw new Error(`The node has no events for block ${hash}`)
    return events ?? '0x00'
  }

  async function decode(hash: string, rawEvents: string, { block }: RawBlock): Promise<Block> {
    const header = toHeader(hash, block.header)
    const runtime = await runtimeAt(parentOf(header))
    assertReadable(runtime, header.height)
    if (mentions(rawEvents, payers)) seller.onPayerNamed?.(header.height)
    const now = await ask<string>('state_getStorage', runtime.encodeStorageKey('Timestamp.Now'), hash)
    const timestamp = Number(runtime.decodeStorageValue('Timestamp.Now', now))

    let events: BlockData['events']
    try {
      events = decodeEvents(runtime, rawEvents)
    } catch (error) {
      throw new FatalError(
        `The events of block ${header.height} name the treasury or a payer key, or an invoice's address, and cannot be decoded: ` +
          `${messageOf(error)}. Indexing stops so that no payment is skipped. Upgrade seller-squid.`,
      )
    }
    const indexesOf = (matches: (event: BlockData['events'][number]) => boolean): Set<number | undefined> =>
      new Set(events.filter(matches).map(({ extrinsicIndex }) => extrinsicIndex))
    const paying = indexesOf((event) => changesOurs(event, seller))
    const succeeded = indexesOf(({ name }) => name === 'System.ExtrinsicSuccess')

    const data: BlockData = { events: [], extrinsics: [], calls: [] }
    for (const [index, hex] of block.extrinsics.entries()) {
      if (!paying.has(index) && !mentions(hex, payers)) continue
      const { call, ...extrinsic } = decodeExtrinsic(runtime, hex)
      data.extrinsics.push({ ...extrinsic, index, success: succeeded.has(index) })
      if (call) data.calls.push({ ...call, extrinsicIndex: index, address: [] })
    }
    const kept = new Set([undefined, ...data.extrinsics.map(({ index }) => index)])
    data.events = events
      .filter(({ name, extrinsicIndex }) => isWantedEvent(name) && kept.has(extrinsicIndex))
      .map((event) => ({ ...event, args: toJSON(event.args) }))
    return toBlock({ ...header, timestamp }, runtime, data)
  }

  async function sift(hash: string, runtime: Runtime): Promise<Block | undefined> {
    const events = await eventsAt(hash)
    const named = mentions(events, ours) || watched.occursIn(events)
    // The event for its fee names an extrinsic's signer. Only a runtime without one needs a look at the body.
    if (!named && FEE_EVENTS.some((name) => runtime.hasEvent(name))) return undefined
    const body = await ask<RawBlock>('chain_getBlock', hash)
    return named || body.block.extrinsics.some((hex) => mentions(hex, payers)) ? decode(hash, events, body) : undefined
  }

  return {
    hashAt,
    runtimeAt,
    sift,
    bestHash: () => ask('chain_getBlockHash'),
    header: async (hash) => toHeader(hash, await ask('chain_getHeader', hash)),

    async finalized() {
      const known = finalized
      if (known && known.hash === (await ask('chain_getFinalizedHead'))) return known
      return (finalized = await chain.finalized())
    },

    async hashesFrom(height, count) {
      const heights = Array.from({ length: count }, (_, i) => height + i)
      if (turnsWithoutLists > 0) {
        turnsWithoutLists--
      } else {
        const listed = await rpc.call<unknown>('chain_getBlockHash', [heights]).catch(() => undefined)
        if (Array.isArray(listed) && listed.length === count && listed.every(Boolean)) return listed as string[]
        turnsWithoutLists = TURNS_WITHOUT_LISTS
      }
      return pMap(heights, hashAt, { concurrency: REQUESTS_AT_ONCE })
    },

    async read(header) {
      const runtime = await runtimeAt(parentOf(header))
      return (await sift(header.hash, runtime)) ?? toBlock(header, runtime)
    },
  }
}
