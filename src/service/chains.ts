import type { DataSource } from 'typeorm'
import { createChain } from '../chain/chain'
import { readIdentity } from '../chain/identity'
import { genesisMismatch, refuseMismatches, tokenMismatches } from '../chain/mismatches'
import { connectRpc, type RpcPool } from '../chain/rpc-pool'
import { hasHost, type SellerChainSettings, type Settings, type SigningKeys } from '../config/settings'
import { type Deployment, readDeployment, writeDeployment } from '../db/deployment'
import { fillSigners } from '../db/fill-signers'
import { basisFaults, indexBasis, refuseBasis, retirementFaults } from '../db/index-basis'
import { readIndexedHead, readIndexTop } from '../db/indexed-head'
import { assetFaults, assetsToWatch } from '../db/watched-assets'
import { outlivesRetirement } from '../settlement/key-change'
import { type AccountId, GENERIC_PREFIX } from '../support/account'
import { FatalError, messageOf } from '../support/errors'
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

/** What the chain says of itself and its token, which the settings must agree with. It is asked once for a database. */
async function identify(
  rpc: RpcPool,
  seller: SellerChainSettings,
  { stored, genesisHash }: { stored: Deployment | undefined; genesisHash: string },
): Promise<Pick<Deployment, 'identity' | 'token' | 'sellerPrefix'>> {
  const identity =
    stored?.identity ??
    (await readIdentity(rpc).catch((error: unknown) => {
      throw new FatalError(`Cannot ask the seller chain for its token (${messageOf(error)}). Check SELLER_RPC_URL.`)
    }))
  // On another chain all else differs too, and would hide the cause.
  refuseMismatches([genesisMismatch(seller, { ...identity, genesisHash })])
  refuseMismatches(tokenMismatches(seller, identity))
  const { token } = identity
  const name = seller.token ?? token.name ?? stored?.token.name
  const decimals = seller.tokenDecimals ?? token.decimals ?? stored?.token.decimals
  if (name === undefined || decimals === undefined) {
    throw new FatalError('The seller chain does not name its token. Set SELLER_TOKEN and SELLER_TOKEN_DECIMALS.')
  }
  const sellerPrefix = seller.ss58Prefix ?? token.ss58Prefix ?? stored?.sellerPrefix ?? GENERIC_PREFIX
  return { identity, token: { name, decimals }, sellerPrefix }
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
  const chain = { stored, genesisHash: sellerGenesis }
  const tokens = {
    ...(await identify(seller, settings.seller, chain)),
    ...(await watchAssets(seller, settings.seller, { ...chain, top: indexed && (await readIndexTop(db)) })),
  }
  const basis = indexBasis(settings, payer)
  if (stored && indexed) {
    await fillSigners({ db, rpc: seller, payers: stored.basis.payers, finalized: indexed.height, log })
    const faults = await basisFaults(db, stored.basis, basis, seller)
    faults.push(...(await retirementFaults(db, stored.basis, basis)))
    // Before the index passes that block, since what it then passes over cannot be made to count again.
    for (const [key, retired] of Object.entries(basis.retiredAt ?? {}) as [AccountId, number | undefined][]) {
      if (retired === undefined || retired === stored.basis.retiredAt?.[key]) continue
      const late = await outlivesRetirement({ db, chain: createChain(seller), side: 'seller' }, key, retired)
      if (late) faults.push(late)
    }
    refuseBasis([...faults, ...(await assetFaults(db, stored.assets, assetsToWatch(settings.seller, stored.assets)))])
  }
  const deployment = { sellerGenesis, hostGenesis, basis, ...tokens }
  await writeDeployment(db, deployment)
  return { seller, host, deployment }
}
