import { Runtime } from '@subsquid/substrate-runtime'
import { LRUCache } from 'lru-cache'
import { type Rpc, RpcRefusal } from './rpc'

export interface RuntimeVersion {
  specName: string
  specVersion: number
  implName: string
  implVersion: number
  transactionVersion: number
  apis: [id: string, version: number][]
}

interface LoadedRuntime {
  version: RuntimeVersion
  runtime: Runtime
  metadata: string
}

// Parsing metadata takes a tenth of a second and depends on nothing else, so connections share the result.
const parsed = new LRUCache<string, Runtime>({ max: 16 })

function parse(version: RuntimeVersion, metadata: string): Runtime {
  const key = `${version.specName} ${version.specVersion} ${metadata}`
  const runtime = parsed.get(key) ?? new Runtime(version, metadata)
  parsed.set(key, runtime)
  return runtime
}

/** Finds the runtime in a block's state, fetching each version's metadata once. */
export function createRuntimes(rpc: Rpc): (blockHash: string) => Promise<LoadedRuntime> {
  async function load(version: RuntimeVersion, blockHash: string): Promise<LoadedRuntime> {
    const metadata = await rpc.call<string>('state_getMetadata', [blockHash])
    return { version, metadata, runtime: parse(version, metadata) }
  }
  const loaded = new LRUCache<number, LoadedRuntime, () => Promise<LoadedRuntime>>({
    max: 8,
    fetchMethod: (_specVersion, _stale, { context }) => context(),
  })

  return async (blockHash) => {
    const version = await rpc.call<RuntimeVersion>('state_getRuntimeVersion', [blockHash])
    let isOwnFetch = false
    function context(): Promise<LoadedRuntime> {
      isOwnFetch = true
      return load(version, blockHash)
    }
    return loaded.forceFetch(version.specVersion, { context }).catch((error: unknown) => {
      // A fetch that was joined is at another block. That one being pruned or forked away says nothing about ours.
      if (isOwnFetch || !(error instanceof RpcRefusal)) throw error
      return load(version, blockHash)
    })
  }
}
