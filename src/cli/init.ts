import { existsSync, readFileSync, realpathSync, renameSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { Keyring } from '@polkadot/keyring'
import { cryptoWaitReady, mnemonicGenerate } from '@polkadot/util-crypto'
import { createChain } from '../chain/chain'
import { connectRpc } from '../chain/rpc-pool'
import { apiClientId } from '../client/token'
import { loadConfig } from '../config'
import { withSettings } from '../config/env-file'
import { newMerchantKey } from '../config/invoices'
import { presetWarnings } from '../config/presets'
import { hasHost, type Settings, type Terms } from '../config/settings'
import { DEFAULT_ENV_FILE } from '../config/source'
import { estimateFee } from '../orders/checks/price'
import { hostPlanckFor } from '../orders/products/price'
import type { Context } from '../service/context'
import { formatAccount, GENERIC_PREFIX } from '../support/account'
import { FatalError, messageOf, UsageError } from '../support/errors'
import { silentLog } from '../support/log'
import { PACKAGE_ROOT } from '../support/package-root'

interface Options {
  env?: string
  sellerChain: string
  hostChain: string
  sellerRpc?: string
  hostRpc?: string
  treasury?: string
  payout?: string
  priceFactor: string
  protName: string
  startBlock?: string
  addClient?: boolean
  invoices?: boolean
  storeName?: string
  json?: boolean
}

interface Client {
  id: string
  mnemonic: string
}

/** What `--host-chain` is when it is not given. */
const USUAL_HOST = 'subsocial'
/** The settings that a seller with no host chain does not read. */
const HOST_ONLY = /^(# )?(HOST_(?!CHAIN)|API_|PENDING_|ENERGY_|REMARK_|PRICE_F|ASSET_PRICE_|GQL_|GRAPHQL_|BUYER_).*\n/gm

const isForInvoices = ({ invoices, hostChain }: Options): boolean => invoices || hostChain.toLowerCase() === 'off'

function checkOptions(options: Options): void {
  const { treasury, payout, hostChain, hostRpc, addClient, storeName } = options
  if (treasury !== undefined && payout !== undefined) {
    throw new UsageError('Give either --treasury or --payout. With --payout, buyers pay the payer’s own account.')
  }
  if (!isForInvoices(options)) {
    if (storeName !== undefined) throw new UsageError('--store-name goes with --invoices.')
  } else if (hostRpc !== undefined || addClient || ![USUAL_HOST, 'off'].includes(hostChain.toLowerCase())) {
    throw new UsageError(
      '--invoices sets up no host chain, so leave out --host-chain, --host-rpc and --add-client. ' +
        'To have both, run `init` without it, and add MERCHANT_KEYS to the file.',
    )
  }
}

export async function run(context: Context, _: string[], options: Options): Promise<void> {
  checkOptions(options)
  await cryptoWaitReady()
  const file = options.env ?? DEFAULT_ENV_FILE
  const mnemonic = options.addClient ? mnemonicGenerate() : undefined
  const client = mnemonic === undefined ? undefined : { id: apiClientId(mnemonic), mnemonic }

  if (!existsSync(file)) return create(context, file, client, options)
  if (!client) {
    const or = isForInvoices(options) ? ', or add MERCHANT_KEYS to it, with a key from `openssl rand -hex 20`' : ''
    throw new UsageError(`${file} exists, and may hold the only copy of its keys. Pass --env NEW_FILE${or}.`)
  }
  addClient(file, client)
  context.print(options.json ? JSON.stringify({ envFile: file, apiClient: client }) : describeClient(client).join('\n'))
}

async function create(context: Context, file: string, client: Client | undefined, options: Options): Promise<void> {
  const { treasury, payout } = options
  const payerKey = mnemonicGenerate()
  const treasuryKey = treasury === undefined && payout === undefined ? mnemonicGenerate() : undefined
  const registrarKey = mnemonicGenerate()
  const values = {
    SELLER_CHAIN: options.sellerChain,
    SELLER_RPC_URL: options.sellerRpc,
    SELLER_START_BLOCK: options.startBlock ?? '0',
    SELLER_TREASURY: treasury ?? addressOf(treasuryKey ?? payerKey, GENERIC_PREFIX),
    SELLER_PAYER_SURI: payerKey,
    PAYOUT_ADDRESS: payout,
    ...(isForInvoices(options)
      ? { HOST_CHAIN: 'off', MERCHANT_KEYS: newMerchantKey(), STORE_NAME: options.storeName }
      : {
          HOST_CHAIN: options.hostChain,
          HOST_RPC_URL: options.hostRpc,
          HOST_REGISTRAR_SURI: registrarKey,
          REMARK_PROT_NAME: options.protName,
          PRICE_FACTOR: options.priceFactor,
          API_TOKEN_MANAGER_MNEMONIC: mnemonicGenerate(),
          API_CLIENTS: client?.id,
        }),
  }
  const settings = loadConfig({ env: values, envFile: false, envName: 'an option' }).settings()
  const { seller } = settings
  const hosted = hasHost(settings) ? settings : undefined
  const { startBlock, fee } = options.startBlock === undefined ? await askChain(settings) : offline(settings)
  const learnt = {
    SELLER_START_BLOCK: String(startBlock),
    ASSETS_START_BLOCK: String(startBlock),
    ENERGY_MIN: hosted && leastEnergy(fee, hosted.terms)?.toString(),
  }

  // The seller never needs the treasury's key, so it stays out of the file that gets deployed.
  const treasuryKeyFile = treasuryKey && `${file}.treasury`
  if (treasuryKeyFile) writeNew(treasuryKeyFile, `${treasuryKey}\n`)
  writeNew(file, withSettings(Buffer.from(template(settings)), { ...values, ...learnt }))

  const prefix = seller.ss58Prefix ?? GENERIC_PREFIX
  const addresses = {
    treasury: formatAccount(seller.treasury, prefix),
    payer: addressOf(values.SELLER_PAYER_SURI, prefix),
    registrar: hosted && addressOf(registrarKey, hosted.host.ss58Prefix),
  }
  for (const warning of presetWarnings(settings)) context.log.warn(warning)
  if (options.json) {
    return context.print(
      JSON.stringify({ envFile: file, startBlock, ...addresses, treasuryKeyFile, apiClient: client }),
    )
  }
  const paragraphs = [
    [`Wrote ${file}, starting at block ${startBlock}. It holds the only copy of your keys, so back it up.`],
    treasuryKeyFile && [`The treasury’s key is in ${treasuryKeyFile}. Move it to a wallet, and off this machine.`],
    [
      'Fund these accounts:',
      ...(payout ? [] : [`  treasury   ${addresses.treasury}  on ${seller.name}: the existential deposit`]),
      `  payer      ${addresses.payer}  on ${seller.name}: ${payout || !hosted ? 'fees' : 'fees and refunds'}`,
      ...(hosted ? [`  registrar  ${addresses.registrar}  on ${hosted.host.name}: fees and deliveries`] : []),
    ],
    hosted ? describeRefunds(payout) : describeInvoices(file, payout),
    client && describeClient(client),
    [
      `Then run \`seller-squid doctor${options.env ? ` --env ${file}` : ''}\`, which says how much, and ` +
        (hosted ? 'what PRICE_FACTOR comes to.' : 'what is still missing.'),
    ],
  ]
  context.print(paragraphs.flatMap((lines) => (lines ? lines.join('\n') : [])).join('\n\n'))
}

/** `.env.example`, less the settings that this seller has no use for. */
function template(settings: Settings): string {
  // SQD Cloud's image lacks the example.
  const example = join(PACKAGE_ROOT, '.env.example')
  const text = existsSync(example) ? readFileSync(example, 'utf8') : '\n'
  const headed = text.replace(/^.*/, '# This file holds keys. Keep it private, and back it up.')
  // A heading goes with the last of its settings.
  return hasHost(settings) ? headed : headed.replace(HOST_ONLY, '').replace(/\n\n# .*(?=\n\n)/g, '')
}

const describeRefunds = (payout: string | undefined): string[] => [
  payout
    ? `Buyers pay the payer, which refunds from their money and forwards its earnings to ${payout}.`
    : 'Refunds will leave the payer while payments stay in the treasury, so a stranger can run the payer down. ' +
      'To refund from the money that came in, start again with --payout YOUR_ADDRESS.',
]

const describeInvoices = (file: string, payout: string | undefined): string[] => [
  `Each invoice gets an address that the payer’s key controls, and its takings go on to ${payout ?? 'the treasury'}.`,
  `Your shop’s key is MERCHANT_KEYS in ${file}. Set PUBLIC_URL there to where buyers find this seller, and RATES or`,
  'RATES_URL to price the chain’s own token in your currency.',
]

function addressOf(mnemonic: string, ss58Format: number): string {
  return new Keyring({ type: 'sr25519', ss58Format }).createFromUri(mnemonic).address
}

/** Where to start, and about what a receipt costs in seller planck. */
interface Outset {
  startBlock: number
  fee: bigint | undefined
}

/** A hundredth of a token is several times an Asset Hub's fee. `doctor` checks the outcome against the chain. */
function offline({ seller: { startBlock, tokenDecimals } }: Settings): Outset {
  return { startBlock, fee: tokenDecimals === undefined ? undefined : 10n ** BigInt(tokenDecimals) / 100n }
}

/** The host planck whose price is twice the fee, so that the smallest order cannot drain the payer. */
function leastEnergy(fee: bigint | undefined, { priceFactor, energy }: Terms): bigint | undefined {
  const least = fee === undefined ? undefined : hostPlanckFor(2n * fee, priceFactor)
  return least !== undefined && least > energy.max ? energy.max : least
}

async function askChain({ seller }: Settings): Promise<Outset> {
  const rpc = connectRpc({ urls: seller.rpcUrls, rate: seller.rpcRate, log: silentLog })
  try {
    const chain = createChain(rpc)
    const state = await chain.stateAt(await chain.finalized())
    return { startBlock: state.block.height, fee: await estimateFee({ chain, state }) }
  } catch (error) {
    const cause = messageOf(error)
    throw new FatalError(
      `Cannot ask ${seller.name} for its height (${cause}). Pass --seller-rpc URL or --start-block N.`,
    )
  } finally {
    rpc.close()
  }
}

function writeNew(path: string, contents: string): void {
  try {
    writeFileSync(path, contents, { flag: 'wx', mode: 0o600, flush: true })
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    throw new UsageError(code === 'EEXIST' ? `${path} exists. Move it away first.` : `Cannot write ${path} (${code}).`)
  }
}

/** The file is replaced whole, so that a crash cannot leave it without its keys. */
function addClient(file: string, client: Client): void {
  const api = loadConfig({ env: {}, envFile: file }).api()
  if (!api)
    throw new UsageError(`${file} has no host chain, and so no GraphQL API for a client. A shop uses MERCHANT_KEYS.`)
  const path = realpathSync(file)
  writeNew(`${path}.new`, withSettings(readFileSync(path), { API_CLIENTS: [...api.clients, client.id].join(',') }))
  renameSync(`${path}.new`, path)
}

function describeClient({ id, mnemonic }: Client): string[] {
  return [`Added the API client ${id}.`, 'Give the dapp’s server this mnemonic. It is stored nowhere:', `  ${mnemonic}`]
}
