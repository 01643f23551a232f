import { Keyring } from '@polkadot/keyring'
import { cryptoWaitReady } from '@polkadot/util-crypto'
import type { AccountId } from '../support/account'
import type { Clock } from '../support/clock'
import { toHex } from './bytes'
import { type Explorer, startExplorer } from './explorer'
import { createHostChain, type HostChain, type HostOptions } from './host'
import { ASSETS, createSellerChain, type SellerChain, type SellerOptions } from './seller'

export interface DevAccount {
  suri: string
  /** SS58 with the generic prefix, 42. */
  address: string
  id: AccountId
}

const SURIS = {
  alice: '//Alice',
  bob: '//Bob',
  charlie: '//Charlie',
  dave: '//Dave',
  eve: '//Eve',
  ferdie: '//Ferdie',
  treasury: '//Alice//treasury',
  payer: '//Alice//payer',
  registrar: '//Alice//registrar',
  sudo: '//Alice//sudo',
}

export interface NetworkOptions {
  seller?: SellerOptions
  host?: HostOptions
  clock?: Clock
  finalityLag?: number
  /** Milliseconds between blocks, 500 unless given. With 0, blocks come only on command. */
  blockTime?: number
  /** How the registrar gets to use sudo on an old host: as the key (the default), or as its proxy. */
  registrar?: 'sudo' | 'proxy'
  ports?: { seller?: number; host?: number; explorer?: number }
}

export interface Network {
  seller: SellerChain
  host: HostChain
  /** Of the host chain. */
  explorer: Explorer
  sellerUrl: string
  hostUrl: string
  explorerUrl: string
  accounts: Record<keyof typeof SURIS, DevAccount>
  stop(): Promise<void>
}

const UNIT = 10n ** 10n
const DOLLAR = 10n ** 6n

const devAccounts = new Map<string, DevAccount>()

/** An sr25519 account from Substrate's public development phrase. Needs `cryptoWaitReady`. */
export function devAccount(suri: string): DevAccount {
  let account = devAccounts.get(suri)
  if (!account) {
    const { address, publicKey } = new Keyring({ type: 'sr25519' }).createFromUri(suri)
    devAccounts.set(suri, (account = { suri, address, id: toHex(publicKey) }))
  }
  return { ...account }
}

/** Both chains and the explorer, listening on loopback, with every account funded on both. */
export async function startNetwork(options: NetworkOptions = {}): Promise<Network> {
  await cryptoWaitReady()
  const { clock, finalityLag, blockTime = 500, ports = {} } = options
  const named = Object.entries(SURIS).map(([name, suri]) => [name, devAccount(suri)])
  const accounts = Object.fromEntries(named) as Network['accounts']
  const funded = (amount: bigint): Record<string, bigint> =>
    Object.fromEntries(Object.values(accounts).map(({ id }) => [id, amount]))

  const direct = options.host?.generation === 'old' && options.registrar !== 'proxy'
  const seller = await createSellerChain({
    clock,
    finalityLag,
    blockTime: blockTime || undefined,
    assets: Object.fromEntries(Object.values(ASSETS).map((id) => [id, funded(1_000_000n * DOLLAR)])),
    ...options.seller,
    balances: { ...funded(1_000_000n * UNIT), ...options.seller?.balances },
  })
  const host = await createHostChain({
    clock,
    finalityLag,
    sudo: direct ? accounts.registrar.id : accounts.sudo.id,
    ...options.host,
    balances: { ...funded(100_000_000n * UNIT), ...options.host?.balances },
  })
  if (options.registrar === 'proxy') host.addProxy(host.sudoKey, accounts.registrar.id)

  let explorer: Explorer | undefined
  const stop = async (): Promise<void> => void (await Promise.all([seller.stop(), host.stop(), explorer?.stop()]))
  try {
    await seller.listen(ports.seller)
    await host.listen(ports.host)
    explorer = await startExplorer(host, { port: ports.explorer })
  } catch (error) {
    await stop()
    throw error
  }
  for (const chain of [seller, host]) {
    // Genesis has no time, so start from a final block that has one.
    chain.produceBlock()
    chain.finalize()
    if (blockTime > 0) chain.startProducing(blockTime)
  }
  return { seller, host, explorer, sellerUrl: seller.url, hostUrl: host.url, explorerUrl: explorer.url, accounts, stop }
}
