import { assertUsable } from '../chain/rpc-pool/endpoint'
import { LinkFailure } from '../chain/rpc-pool/link'
import { defaultTimings, type RpcTimings } from '../chain/rpc-pool/timings'
import { ArchiveFault, unreadable } from '../chain/sqd/answers'
import type { StarknetNodes, StarknetSettings } from '../config/settings'
import type { Felt } from '../support/felt'
import type { Logger } from '../support/log'
import { askDecimals } from './decimals'
import { UnreadableEvent, type Watch } from './erc20'
import { connectGateway, otherChain, type StarknetGateway } from './gateway'
import { createNode, type InProcessCall, type StarknetNode, withoutBody } from './node'
import { createPool } from './pool'
import { withinReach } from './reach'
import { OtherFork, transfersOf } from './receipts'
import { findIncoming } from './search'
import type { EmittedEvent } from './shapes'
import { askSymbol } from './symbol'
import type { StarknetReading, StarknetSource } from './types'

export type { StarknetBlock, StarknetReading, StarknetSource, StarknetTransfer } from './types'

export interface StarknetOptions extends Partial<RpcTimings> {
  settings: StarknetNodes & Partial<Pick<StarknetSettings, 'address' | 'tokens'>>
  log: Logger
  /** The chain that has been read so far. Without it, the first URL in order that answers decides. */
  chainId?: string
  /** The most calls a second to each URL. */
  rate?: number
  /** The most blocks that one `read` covers without a gateway. */
  blocksPerRead?: number
  /** How long a gateway that failed, or has no more blocks, is left alone. */
  gatewayPauseMs?: number
  call?: InProcessCall
}

const BLOCKS_PER_GATEWAY_READ = 20_000

/** Returns at once, and connects on first use. */
export function connectStarknet(options: StarknetOptions): StarknetSource {
  const { settings, log, chainId, rate, call, ...limits } = options
  const { blocksPerRead = 2000, gatewayPauseMs = 60_000, ...overrides } = limits
  assertUsable(settings.rpcUrls)
  const timings = { ...defaultTimings, ...overrides }
  const listed = [...new Set(settings.tokens?.map(({ contract }) => contract))]
  const ofSettings = settings.address ? [{ address: settings.address, contracts: listed }] : []
  const nodes = settings.rpcUrls.map((url) => createNode({ url, rate, timings, log, call }))
  const pool = createPool(nodes, timings, log, chainId)
  const closing = new AbortController()
  const gateway = settings.gatewayUrl && connectGateway(settings.gatewayUrl, settings.gatewayKey, closing.signal)
  const warnedOf = new Set<Felt>()
  let l1Height: number | undefined
  let gatewayRestsUntil = 0
  let gatewayFault: string | undefined

  function onUnreadable({ from_address: contract, transaction_hash: transaction }: EmittedEvent): void {
    if (warnedOf.has(contract)) return
    warnedOf.add(contract)
    log.warn({ contract, transaction }, 'A Transfer on Starknet cannot be read. Check that its contract is an ERC-20')
  }

  async function heads(): ReturnType<StarknetSource['heads']> {
    const { latest, settled } = await pool.heads()
    l1Height = settled?.height ?? -1
    return { latest: withoutBody(latest), l1Height }
  }

  async function readRange(
    node: StarknetNode,
    watches: Watch[],
    from: number,
    to: number,
    via?: StarknetGateway,
  ): Promise<StarknetReading> {
    const last = (await node.block(to)) ?? (await node.block('latest'))
    const first = last?.height === from ? last : await node.block(from)
    if (!first || !last || last.height < from || last.height > to) {
      throw new LinkFailure(`lags: it lacks block ${first ? to : from}`, 'lagging')
    }
    const range = { first, last }
    const found: EmittedEvent[][] = []
    for (const watch of watches) {
      const search = { node, range, watch, onUnreadable, gateway: via?.pages.bind(via, range) }
      for (const contract of watch.contracts) found.push(await findIncoming(search, contract))
    }
    const transfers = await transfersOf(node, found.flat(), watches)
    if ((await node.block(last.height))?.hash !== last.hash) throw new OtherFork(last.height)
    return { transfers, parentHash: first.parentHash, last: withoutBody(last) }
  }

  function readSome(watches: Watch[], from: number, to: number, via?: StarknetGateway): Promise<StarknetReading> {
    const most = Math.min(to - from + 1, via ? BLOCKS_PER_GATEWAY_READ : blocksPerRead)
    return pool.run('read blocks', (node) =>
      withinReach(node, most, (span) => readRange(node, watches, from, from + span - 1, via)).catch(
        (error: unknown) => {
          // What is on L1 cannot change, so these are the gateway's doing. If not, RPC meets them too.
          if (via && error instanceof OtherFork) throw otherChain()
          throw via && error instanceof UnreadableEvent ? unreadable() : error
        },
      ),
    )
  }

  /** Only what is accepted on L1, since a gateway takes a block when it is ten deep, and reorgs have gone deeper. */
  async function byGateway(
    via: StarknetGateway,
    watches: Watch[],
    from: number,
    to: number,
  ): Promise<StarknetReading | undefined> {
    const settled = l1Height ?? (await heads()).l1Height
    if (from > settled || performance.now() < gatewayRestsUntil) return undefined
    try {
      const until = Math.min(to, settled, await via.height())
      if (until >= from) {
        const reading = await readSome(watches, from, until, via)
        if (gatewayFault) log.info("Starknet's gateway is back")
        gatewayFault = undefined
        return reading
      }
    } catch (error) {
      if (!(error instanceof ArchiveFault) || closing.signal.aborted) throw error
      if (gatewayFault !== error.message) log.warn(`Starknet's gateway ${error.message}. Reading by RPC meanwhile.`)
      gatewayFault = error.message
    }
    gatewayRestsUntil = performance.now() + gatewayPauseMs
    return undefined
  }

  return {
    chainId: () => pool.chainId(),
    heads,
    async blockAt(height) {
      const block = await pool.run(`give block ${height}`, (node) => node.block(height))
      return block && withoutBody(block)
    },
    decimalsOf: (contract) => pool.run('call a contract', (node) => askDecimals(node, contract)),
    symbolOf: (contract) => pool.run('call a contract', (node) => askSymbol(node, contract)),
    async read(from, to, wanted = ofSettings) {
      if (!(from >= 0 && from <= to)) throw new RangeError(`Blocks ${from} to ${to} are no range`)
      const watches = wanted.map((watch) => ({
        ...watch,
        dropped: watch.contracts.filter((each) => !listed.includes(each)),
      }))
      const reading = gateway ? await byGateway(gateway, watches, from, to) : undefined
      return reading ?? readSome(watches, from, to)
    },
    close() {
      closing.abort(new Error('the connection is closed'))
      for (const node of nodes) node.close()
    },
  }
}
