import type { DataSource } from 'typeorm'
import { createChain } from '../chain/chain'
import { readProperties } from '../chain/properties'
import { connectRpc, type RpcPool } from '../chain/rpc-pool'
import type { SellerChainSettings, HostedSettings } from '../config/settings'
import { type Deployment, readDeployment, writeDeployment } from '../db/deployment'
import { basisFaults, indexBasis, refuseBasis, retirementFaults } from '../db/index-basis'
import { readIndexedHead } from '../db/indexed-head'
import { assetFaults, readIndexTop } from '../db/watched'
import { outlivesRetirement } from '../settlement/key-change'
import { type AccountId, GENERIC_PREFIX } from '../support/account'
import { FatalError } from '../support/errors'
import type { Logger } from '../support/log'
import type { Shutdown } from '../support/shutdown'
import { watchAssets } from './assets'

export interface Chains {
  seller: RpcPool
  host: RpcPool
  deployment: Deployment
}

/** The genesis hash that the URLs agree on with each other and the database; undefined if nobody knows it. */
async function agreedGenesis(rpc: RpcPool, setting: string, stored: string | undefined): Promise<string | undefined> {
  const nodes = (await rpc.survey()).filter(({ genesisHash }) => genesisHash)
  const expected = stored ?? nodes[0]?.genesisHash
  const stranger = nodes.find(({ genesisHash }) => genesisHash !== expected)
  if (!stranger) return expected
  const witness = stored ? 'the database was built from' : `${nodes[0]?.host} serves`
  throw new FatalError(
    `${setting}: ${stranger.host} serves the chain with genesis ${stranger.genesisHash}, but ${witness} ${expected}. ` +
      'Correct the URL, or use a new database.',
  )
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

async function readToken(
  rpc: RpcPool,
  seller: SellerChainSettings,
  stored: Deployment | undefined,
): Promise<Pick<Deployment, 'token' | 'sellerPrefix'>> {
  const chain = stored ? {} : await readProperties(rpc)
  const name = seller.token ?? stored?.token.name ?? chain.name
  const decimals = seller.tokenDecimals ?? stored?.token.decimals ?? chain.decimals
  if (name === undefined || decimals === undefined) {
    throw new FatalError('The seller chain does not name its token. Set SELLER_TOKEN and SELLER_TOKEN_DECIMALS.')
  }
  const sellerPrefix = seller.ss58Prefix ?? stored?.sellerPrefix ?? chain.ss58Prefix ?? GENERIC_PREFIX
  return { token: { name, decimals }, sellerPrefix }
}

/**
 * Connects to both chains, and refuses any URL that serves another chain than the database was built from.
 * A chain that does not answer is no reason to stop, except the seller chain on the very first start.
 */
export async function connectChains(options: {
  settings: HostedSettings
  payer: AccountId
  db: DataSource
  log: Logger
  shutdown: Shutdown
}): Promise<Chains> {
  const { settings, payer, db, log, shutdown } = options
  const stored = await readDeployment(db)
  const indexed = await readIndexedHead(db)
  const seller = connectRpc({
    urls: settings.seller.rpcUrls,
    rate: settings.seller.rpcRate,
    log: log.child({ chain: 'seller' }),
    genesisHash: stored?.sellerGenesis,
    finalizedHeight: indexed?.height,
  })
  shutdown.add(() => seller.close())
  const host = connectRpc({
    urls: settings.host.rpcUrls,
    rate: settings.host.rpcRate,
    log: log.child({ chain: 'host' }),
    genesisHash: stored?.hostGenesis,
  })
  shutdown.add(() => host.close())

  const [sellerGenesis, hostGenesis] = await Promise.all([
    agreedGenesis(seller, 'SELLER_RPC_URL', stored?.sellerGenesis),
    agreedGenesis(host, 'HOST_RPC_URL', stored?.hostGenesis),
  ])
  if (!sellerGenesis) throw new FatalError('No node of the seller chain answers. Check SELLER_RPC_URL.')
  const basis = indexBasis(settings, payer)
  if (stored && indexed) {
    const faults = await basisFaults(stored.basis, basis, seller)
    faults.push(...(await retirementFaults(db, stored.basis, basis)))
    // Before the index passes that block, since what it then passes over cannot be made to count again.
    for (const [key, retired] of Object.entries(basis.retiredAt ?? {}) as [AccountId, number | undefined][]) {
      if (retired === undefined || retired === stored.basis.retiredAt?.[key]) continue
      const late = await outlivesRetirement({ db, chain: createChain(seller), side: 'seller' }, key, retired)
      if (late) faults.push(late)
    }
    refuseBasis([...faults, ...(await assetFaults(db, stored.assets ?? [], settings.seller.assets ?? []))])
  }
  if (hostGenesis && !stored?.hostGenesis) await assertIsHost(host)
  const deployment = {
    ...{ sellerGenesis, hostGenesis, basis },
    ...(await readToken(seller, settings.seller, stored)),
    ...(await watchAssets(seller, settings.seller, { stored, top: indexed && (await readIndexTop(db)) })),
  }
  await writeDeployment(db, deployment)
  return { seller, host, deployment }
}
