import { SANDBOX_NODE } from '../../chain/identity'
import { accountOf, fromHex, toHex } from '../bytes'
import { RpcError } from '../node/errors'
import { type Block, ZERO_HASH } from '../node/ledger'
import type { ChainNode } from '../node/node'
import type { Decoded } from '../runtime/schema'
import { callRuntime, quoteFee, runtimeVersion } from './runtime-api'
import { readStorage, storageKeys } from './storage'

const MAX_PAGE = 1000

/** The chain as one endpoint sees it, which may be some blocks behind. */
export class NodeView {
  lag = 0

  constructor(readonly node: ChainNode) {}

  get best(): Block {
    return this.behind(this.node.ledger.best)
  }

  get finalized(): Block {
    return this.behind(this.node.ledger.finalized)
  }

  block(hash?: unknown): Block | undefined {
    if (hash == null) return this.best
    if (hexParam(hash).length !== 66) throw new RpcError(-32602, 'Invalid params', 'a block hash has 32 bytes')
    const block = this.node.ledger.find(hexParam(hash))
    return block && (this.lag === 0 || block.height <= this.best.height) ? block : undefined
  }

  /** A block whose state can be read. */
  state(hash?: unknown): Block {
    const block = this.block(hash)
    if (!block) throw new RpcError(4003, `Client error: UnknownBlock: Header was not found in the database: ${hash}`)
    if (this.node.isPruned(block)) {
      throw new RpcError(4003, `Client error: UnknownBlock: State already discarded for ${block.hash}`)
    }
    return block
  }

  private behind({ height }: Block): Block {
    return this.node.ledger.blocks[Math.max(height - this.lag, 0)]!
  }
}

export function hexParam(value: unknown): string {
  if (typeof value === 'string' && value.length % 2 === 0 && /^0x[0-9a-f]*$/i.test(value)) return value.toLowerCase()
  throw new RpcError(-32602, 'Invalid params', 'expected bytes as 0x-prefixed hex')
}

export function headerOf({ parent, height, root }: Block): object {
  return {
    parentHash: parent?.hash ?? ZERO_HASH,
    number: `0x${height.toString(16)}`,
    stateRoot: root,
    extrinsicsRoot: root,
    digest: { logs: [] },
  }
}

type Method = (view: NodeView, ...params: Decoded[]) => unknown

const getBlockHash: Method = (view, height) => {
  if (height == null) return view.best.hash
  if (Array.isArray(height)) return height.map((each) => getBlockHash(view, each))
  return Number(height) <= view.best.height ? (view.node.ledger.blocks[Number(height)]?.hash ?? null) : null
}

const getStorage: Method = (view, key, at) => readStorage(view.node.ledger, view.state(at), hexParam(key))

export const METHODS: Record<string, Method> = {
  chain_getBlockHash: getBlockHash,
  chain_getHead: getBlockHash,
  chain_getFinalizedHead: (view) => view.finalized.hash,
  chain_getHeader(view, hash) {
    const block = view.block(hash)
    return block ? headerOf(block) : null
  },
  chain_getBlock(view, hash) {
    const block = view.block(hash)
    if (!block) return null
    return { block: { header: headerOf(block), extrinsics: block.extrinsics.map(toHex) }, justifications: null }
  },

  state_getRuntimeVersion: (view, at) => runtimeVersion(view.state(at).runtime),
  state_getMetadata: (view, at) => view.state(at).runtime.schema.hex,
  state_getStorage: getStorage,
  state_getStorageAt: getStorage,
  state_queryStorageAt(view, keys: unknown[], at) {
    const block = view.state(at)
    const changes = [...new Set(keys.map(hexParam))].map((key) => [key, readStorage(view.node.ledger, block, key)])
    return [{ block: block.hash, changes }]
  },
  state_getKeys: (view, prefix, at) => storageKeys(view.node.ledger, view.state(at), hexParam(prefix)),
  state_getKeysPaged(view, prefix, count, after, at) {
    if (count > MAX_PAGE) throw new RpcError(4002, `count exceeds maximum value. value: ${count}, max: ${MAX_PAGE}`)
    const keys = storageKeys(view.node.ledger, view.state(at), hexParam(prefix ?? '0x'))
    const start = hexParam(after ?? '0x')
    return keys.filter((key) => key > start).slice(0, count)
  },
  state_call: (view, method, input, at) =>
    toHex(callRuntime(view.node, view.state(at), method, fromHex(hexParam(input)))),

  payment_queryInfo(view, extrinsic, at) {
    const { weight, fee } = quoteFee(view.state(at).runtime, fromHex(hexParam(extrinsic)))
    return {
      weight: { ref_time: Number(weight.refTime), proof_size: Number(weight.proofSize) },
      class: 'normal',
      partialFee: fee.toString(),
    }
  },

  author_submitExtrinsic: ({ node }, extrinsic) => node.pool.submit(fromHex(hexParam(extrinsic))).hash,
  author_pendingExtrinsics: ({ node }) => node.pool.entries.map(({ tx }) => toHex(tx.bytes)),

  system_accountNextIndex: ({ node }, address) => node.pool.nextNonce(accountOf(address)),
  system_chain: ({ node }) => node.identity.name,
  system_properties: ({ node }) => node.identity.properties,
  system_name: () => SANDBOX_NODE,
  system_version: () => '1.0.0',
  system_health: ({ lag }) => ({ peers: 0, isSyncing: lag > 0, shouldHavePeers: false }),
}
