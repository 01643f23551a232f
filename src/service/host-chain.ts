import { createBlockFinder } from '../chain/block-finder'
import { createChain } from '../chain/chain'
import { connectRpc, type RpcPool } from '../chain/rpc-pool'
import { createSigner } from '../chain/signer'
import type { HostedSettings, SigningKeys } from '../config/settings'
import { createProducts } from '../orders/products'
import type { Product } from '../orders/products/product'
import { FatalError, UsageError } from '../support/errors'
import type { Logger } from '../support/log'
import type { Shutdown } from '../support/shutdown'
import { agreedGenesis } from './genesis'
import type { HostAccess } from './host-step'

/** All that a seller has only because it sells on a host chain. */
export interface Host extends HostAccess {
  rpc: RpcPool
  products: Product[]
  /** The chain's genesis hash, unless no node answers and none is stored. Refuses a URL that serves another chain. */
  identify(): Promise<string | undefined>
}

interface Options {
  settings: HostedSettings
  keys: SigningKeys
  /** The genesis hash of the host that the database was built from. */
  stored: string | undefined
  log: Logger
  shutdown: Shutdown
}

/** A database is bound to the first host that it meets, so a wrong URL must be noticed before that. */
async function assertIsHost(rpc: RpcPool): Promise<void> {
  const chain = createChain(rpc)
  const state = await chain
    .finalized()
    .then(chain.stateAt)
    .catch(() => undefined)
  if (!state || state.runtime.hasCall('Domains.register_domain')) return
  throw new FatalError(`HOST_RPC_URL serves ${state.runtime.specName}, which has no Domains pallet. Correct the URL.`)
}

export async function connectHost({ settings, keys, stored, log, shutdown }: Options): Promise<Host> {
  if (!keys.registrarSuri) throw new UsageError('A host chain needs a registrar key. Set HOST_REGISTRAR_SURI.')
  const signer = await createSigner(keys.registrarSuri)
  const { rpcUrls: urls, rpcRate: rate, explorerUrl } = settings.host
  const rpc = connectRpc({ urls, rate, log: log.child({ chain: 'host' }), genesisHash: stored })
  shutdown.add(() => rpc.close())
  const chain = createChain(rpc)
  return {
    rpc,
    chain,
    signer,
    finder: createBlockFinder({ chain, explorerUrl, log }),
    products: createProducts(settings.terms),
    async identify() {
      const genesis = await agreedGenesis(rpc, 'HOST_RPC_URL', stored)
      if (genesis && !stored) await assertIsHost(rpc)
      return genesis
    },
  }
}
