import { DEV_PHRASE } from '@polkadot/keyring/defaults'
import type { DataSource } from 'typeorm'
import { checkCalls, checkNetwork, type Network } from '../../chain/examine'
import { createSigner } from '../../chain/signer'
import { presetWarnings } from '../../config/presets'
import { type ApiSettings, hasHost, type HostedSettings, type Settings, type SigningKeys } from '../../config/settings'
import { indexBasis } from '../../db/index-basis'
import { withPayers } from '../../db/known-payers'
import { assetsToWatch } from '../../db/watched-assets'
import { checkRates, checkStore } from '../../invoices/checks'
import { checkBackups, checkDisk } from '../../invoices/checks/backups'
import { checkStarknetOff } from '../../invoices/starknet/checks/off'
import type { InvoiceStore } from '../../invoices/store'
import { checkExplorer, checkProduct, checkRegistrar, type Sample } from '../../orders/checks/host'
import { checkLeastPrice, checkPrice, estimateFee } from '../../orders/checks/price'
import { createProducts } from '../../orders/products'
import type { AccountId } from '../../support/account'
import type { Clock } from '../../support/clock'
import { attempt, fail, type Finding, ok, warn } from '../../support/finding'
import type { Shutdown } from '../../support/shutdown'
import { checkArchive } from './archive'
import { checkAsset } from './assets'
import { checkBlocksToIndex } from './blocks'
import { checkBrowserNode } from './browser-node'
import { checkDatabase, checkPast, type Past } from './database'
import { checkPayer, checkPayout, checkStartBlock, checkToken, checkTreasury } from './seller'
import { checkHostTransaction, checkSellerTransactions, checkSweep } from './transactions'

export type { Finding } from '../../support/finding'

export interface Setup {
  settings: Settings
  keys: SigningKeys
  apiSettings?: ApiSettings
  openDatabase(): Promise<DataSource>
  /** Called only when invoices are on. */
  openStore(): Promise<InvoiceStore>
  clock: Clock
  shutdown: Shutdown
}

const COMMON_CALLS = ['Utility.batch_all', 'System.remark']
const ANOTHER_SELLER_NODE = 'Try again, or set SELLER_RPC_URL to another node.'
const ANOTHER_HOST_NODE = 'Try again, or set HOST_RPC_URL to another node.'

/** Checks a seller's settings against its databases and chains, for the parts that are on. It sends no transaction. */
export async function examine(setup: Setup): Promise<Finding[]> {
  const { settings, clock, shutdown } = setup
  const hosted = hasHost(settings) ? settings : undefined
  const { finding: database, db, deployment, past } = await checkDatabase(setup.openDatabase)
  const shared = { stallMs: settings.stallMs, now: clock.now(), shutdown }
  const [seller, host] = await Promise.all([
    checkNetwork({
      side: 'seller',
      urls: settings.seller.rpcUrls,
      rate: settings.seller.rpcRate,
      genesisHash: deployment?.sellerGenesis,
      ...shared,
    }),
    hosted &&
      checkNetwork({
        side: 'host',
        urls: hosted.host.rpcUrls,
        rate: hosted.host.rpcRate,
        genesisHash: deployment?.hostGenesis,
        ...shared,
      }),
  ])
  const onHost = hosted && host?.network && (await examineHost(hosted, setup.keys, host.network))
  const onSeller = seller.network && (await examineSeller(setup, seller.network, host?.network, onHost?.samples ?? []))
  return [
    ...examineSettings(setup),
    ...(await checkDisk(settings)),
    database,
    ...(past && seller.network ? await examinePast(setup, past, seller.network) : []),
    ...(host?.findings ?? []),
    ...(onHost?.findings ?? []),
    ...seller.findings,
    ...(await checkArchive(settings.seller, seller.network?.chain)),
    ...(seller.network ? await examineBlocks(setup, seller.network, db) : []),
    ...(onSeller ?? []),
    ...(settings.invoices
      ? [
          ...(await checkStore({ ...setup, index: db, seller: seller.network })),
          ...(await checkBackups(settings, setup.openStore, clock.now())),
          ...(await checkRates(settings, settings.invoices, { network: seller.network, clock })),
        ]
      : []),
    ...(await examineStarknet(setup)),
  ]
}

async function examineStarknet({ settings, openStore, clock }: Setup): Promise<Finding[]> {
  const starknet = settings.invoices?.starknet ?? settings.invoices?.starknetNodes
  if (starknet)
    return (await import('../../invoices/starknet/checks/index.js')).checkStarknet(starknet, openStore, clock.now())
  return settings.invoices ? checkStarknetOff(openStore) : []
}

function examineSettings({ settings, keys, apiSettings }: Setup): Finding[] {
  const findings = [ok('settings', 'They are complete and well formed.')]
  const note = (message: string, fix: string): number => findings.push(warn('settings', message, fix))
  const isPublic = (key = ''): boolean => key.startsWith('//') || key.startsWith(DEV_PHRASE)

  if (!hasHost(settings) && !settings.invoices) {
    findings.push(fail('settings', 'Nothing is on sale.', 'Set MERCHANT_KEYS to take invoices.'))
  }
  for (const warning of presetWarnings(settings)) note(warning, 'Confirm that this is the network you mean to sell on.')
  if ([keys.payerSuri, keys.registrarSuri, apiSettings?.tokenManagerMnemonic].some(isPublic)) {
    note(
      'A key comes from Substrate’s public development phrase.',
      'Outside a sandbox, use the keys that `init` makes.',
    )
  }
  if (!settings.browserRpcUrl) {
    note(
      hasHost(settings)
        ? 'The checkout page takes no payment.'
        : 'An invoice’s page cannot pay through a wallet extension.',
      'Set BROWSER_RPC_URL to a public node of the seller chain.',
    )
  }
  if (settings.invoices && !settings.publicUrl) {
    note(
      'An invoice’s link gets the host name that the shop called, which buyers may be unable to reach.',
      'Set PUBLIC_URL to where buyers find this seller, such as https://pay.example.com.',
    )
  }
  if (settings.paused) note('The seller is paused, and sends nothing.', 'Remove SELLER_PAUSED to open.')
  return findings
}

const registrarOf = async ({ registrarSuri }: SigningKeys): Promise<AccountId> =>
  (await createSigner(registrarSuri!)).account

const examineBlocks = ({ settings }: Setup, seller: Network, index: DataSource | undefined): Promise<Finding[]> =>
  attempt('blocks to index', ANOTHER_SELLER_NODE, () => checkBlocksToIndex(settings.seller, seller, index))

async function examinePast({ settings, keys }: Setup, past: Past, seller: Network): Promise<Finding[]> {
  const payer = await createSigner(keys.payerSuri)
  const registrars = hasHost(settings) ? [await registrarOf(keys), ...settings.host.previousRegistrars] : undefined
  const now = {
    basis: indexBasis(withPayers(settings, past.basis, payer.account), payer.account),
    registrars,
    assets: assetsToWatch(settings.seller, past.assets),
  }
  return attempt('database', ANOTHER_SELLER_NODE, () => checkPast(past, now, seller.chain.rpc))
}

async function examineHost(
  settings: HostedSettings,
  keys: SigningKeys,
  host: Network,
): Promise<{ findings: Finding[]; samples: Sample[] }> {
  const pallets = checkCalls('host pallets', host.state, [...COMMON_CALLS, 'Domains.register_domain'], 'HOST_RPC_URL')
  const findings = [pallets]
  const samples: Sample[] = []
  if (pallets.status !== 'ok') return { findings, samples }

  const registrar = await registrarOf(keys)
  const shop = { host, settings: settings.host, terms: settings.terms, registrar }
  for (const product of createProducts(settings.terms)) {
    const found = await attempt(product.id, ANOTHER_HOST_NODE, async () => {
      const { finding, sample } = await checkProduct(product, shop)
      if (sample) samples.push(sample)
      return finding
    })
    findings.push(...found)
  }
  const perSale = async (): Promise<bigint> => (await estimateFee(host)) + (samples[0]?.cost ?? 0n)
  findings.push(
    ...(await checkHostTransaction(host)),
    ...(await attempt('registrar', ANOTHER_HOST_NODE, async () => checkRegistrar(shop, await perSale()))),
    ...(await attempt('explorer', ANOTHER_HOST_NODE, () => checkExplorer(settings.host, host))),
  )
  return { findings, samples }
}

async function examineSeller(
  { settings, keys }: Setup,
  seller: Network,
  host: Network | undefined,
  samples: Sample[],
): Promise<Finding[]> {
  const calls = [
    ...COMMON_CALLS,
    'Balances.transfer_keep_alive',
    ...(settings.invoices ? ['Utility.as_derivative'] : []),
  ]
  const pallets = checkCalls('seller pallets', seller.state, calls, 'SELLER_RPC_URL')
  if (pallets.status !== 'ok') return [pallets]

  const payer = await createSigner(keys.payerSuri)
  const onSale =
    hasHost(settings) && (settings.seller.assets ?? []).filter(({ name }) => settings.terms.assetFactors?.has(name))
  const shop = { settings, seller, payer: payer.account, sample: samples[0] }
  const assets = (settings.seller.assets ?? []).map((asset) =>
    attempt(asset.name, ANOTHER_SELLER_NODE, () => checkAsset(asset, shop)),
  )
  return [
    pallets,
    ...checkToken(settings.seller, seller),
    ...(await Promise.all(assets)).flat(),
    ...checkPayout(settings, payer.account),
    ...(await checkSellerTransactions(seller, onSale)),
    ...(settings.invoices ? await checkSweep(seller) : []),
    ...(await attempt('browser node', ANOTHER_SELLER_NODE, () => checkBrowserNode(settings, seller))),
    ...(await attempt('start block', ANOTHER_SELLER_NODE, () => checkStartBlock(settings.seller, seller))),
    ...(await attempt('treasury', ANOTHER_SELLER_NODE, () => checkTreasury(settings.seller, seller))),
    ...(await attempt('payer', ANOTHER_SELLER_NODE, async () => {
      const fee = await estimateFee(seller)
      const prices = host
        ? samples.flatMap((sample) =>
            [checkPrice, checkLeastPrice].flatMap((check) => check(sample, fee, seller, host)),
          )
        : []
      return [
        await checkPayer(settings.seller, seller, { payer, refund: samples[0]?.price, sellsOrders: hasHost(settings) }),
        ...prices,
      ]
    })),
  ]
}
