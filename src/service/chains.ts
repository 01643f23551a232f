import type { DataSource } from 'typeorm'
import { createChain } from '../chain/chain'
import { readProperties } from '../chain/properties'
import { connectRpc, type RpcPool } from '../chain/rpc-pool'
import { hasHost, type SellerChainSettings, type Settings, type SigningKeys } from '../config/settings'
import { type Deployment, readDeployment, writeDeployment } from '../db/deployment'
import { basisFaults, indexBasis, refuseBasis, retirementFaults } from '../db/index-basis'
import { readIndexedHead, readIndexTop } from '../db/indexed-head'
import { assetFaults } from '../db/watched-assets'
import { outlivesRetirement } from '../settlement/key-change'
import { type AccountId, GENERIC_PREFIX } from '../support/account'
import { FatalError } from '../support/errors'
import type { Logger } from '../support/log'
import type { Shutdown } from '../support/shutdown'
import { watchAssets } from './assets'
import { agreedGenesis } from './genesis'
import { connectHost, type Host } from './host-chain'

export interface Chains {
  seller: RpcPool
  /** Undefined with HOST_CHAIN=off. */
  host?: Host
  deployment: Deployment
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
 * Connects to the chains that are on, and refuses any URL that serves another chain than the database was built from.
 * A chain that does not answer is no reason to stop, except the seller chain on the very first start.
 */
export async function connectChains(options: {
  settings: Settings
  keys: SigningKeys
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
  const host = hasHost(settings) ? await connectHost({ ...options, settings, stored: stored?.hostGenesis }) : undefined

  const [sellerGenesis, hostGenesis] = await Promise.all([
    agreedGenesis(seller, 'SELLER_RPC_URL', stored?.sellerGenesis),
    host?.identify(),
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
  const deployment = {
    sellerGenesis,
    hostGenesis,
    basis,
    ...(await readToken(seller, settings.seller, stored)),
    ...(await watchAssets(seller, settings.seller, { stored, top: indexed && (await readIndexTop(db)) })),
  }
  await writeDeployment(db, deployment)
  return { seller, host, deployment }
}
