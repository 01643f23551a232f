import { blake2AsHex } from '@polkadot/util-crypto'
import type { Runtime } from '@subsquid/substrate-runtime'
import { isPruned, type Rpc } from './rpc'
import { createRuntimes, type RuntimeVersion } from './runtimes'

/** How many reads of a block's state one task has under way at once. */
export const CONCURRENT_READS = 32

export interface BlockRef {
  height: number
  hash: string
}

export interface TimedBlock extends BlockRef {
  /** Epoch milliseconds. */
  time: number
}

/** One block's state. Values are as `@subsquid/substrate-runtime` decodes them. */
export interface ChainState {
  block: BlockRef
  version: RuntimeVersion
  runtime: Runtime
  metadata: string
  /** A storage value such as `System.Account`, or its default. */
  read<T>(item: string, ...key: unknown[]): Promise<T>
  /** Whether a storage map has any entry. */
  hasEntries(item: string): Promise<boolean>
  hasApi(api: string): boolean
  /** Calls a runtime API method such as `DomainsApi_calculate_price`, with SCALE in hex both ways. */
  callApi(method: string, args: string): Promise<string>
}

export interface Chain {
  rpc: Rpc
  genesisHash(): Promise<string>
  finalized(): Promise<BlockRef>
  /** The block at a height no greater than the finalized head's. */
  blockAt(height: number): Promise<BlockRef>
  stateAt(block: BlockRef): Promise<ChainState>
}

/** A node that began from a snapshot lacks old blocks altogether, and one that prunes blocks lacks their bodies. */
export class MissingBlock extends Error {}

/** The result of `work`, or undefined when it needs a past that the node does not keep. */
export async function unlessForgotten<T>(work: Promise<T>): Promise<T | undefined> {
  try {
    return await work
  } catch (error) {
    if (isPruned(error) || error instanceof MissingBlock) return undefined
    throw error
  }
}

export function createChain(rpc: Rpc): Chain {
  const runtimeAt = createRuntimes(rpc)
  let genesis: string | undefined

  async function blockAt(height: number): Promise<BlockRef> {
    const hash = await rpc.call<string | null>('chain_getBlockHash', [height])
    if (!hash) throw new MissingBlock(`The node does not have block ${height}`)
    return { height, hash }
  }

  async function finalized(): Promise<BlockRef> {
    const hash = await rpc.call<string>('chain_getFinalizedHead')
    const header = await rpc.call<{ number: string } | null>('chain_getHeader', [hash])
    if (!header) throw new Error(`The node does not have block ${hash}`)
    return { height: Number(header.number), hash }
  }

  async function stateAt(block: BlockRef): Promise<ChainState> {
    const { version, runtime, metadata } = await runtimeAt(block.hash)
    return {
      block,
      version,
      runtime,
      metadata,
      async read<T>(item: string, ...key: unknown[]) {
        const value = await rpc.call<string | null>('state_getStorage', [
          runtime.encodeStorageKey(item, ...key),
          block.hash,
        ])
        return runtime.decodeStorageValue(item, value) as T
      },
      async hasEntries(item) {
        const prefix = runtime.encodeStorageKey(item)
        return (await rpc.call<string[]>('state_getKeysPaged', [prefix, 1, prefix, block.hash])).length > 0
      },
      hasApi(api) {
        const id = blake2AsHex(api, 64)
        return version.apis.some(([each]) => each === id)
      },
      callApi: (method, args) => rpc.call('state_call', [method, args, block.hash]),
    }
  }

  return { rpc, genesisHash: async () => (genesis ??= (await blockAt(0)).hash), finalized, blockAt, stateAt }
}

/** The block whose state this is, with its time. */
export async function timed(state: ChainState): Promise<TimedBlock> {
  return { ...state.block, time: Number(await state.read<bigint>('Timestamp.Now')) }
}
