import { writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { DEV_PHRASE } from '@polkadot/keyring/defaults'
import { mnemonicGenerate } from '@polkadot/util-crypto'
import { apiClientId, createSellerClient } from '../client'
import { loadConfig } from '../config'
import { withSettings } from '../config/env-file'
import { newMerchantKey } from '../config/invoices'
import { type Environment, isUnconfigured, readSource } from '../config/source'
import { type Context, createContext, startPostgres } from '../service/context'
import { requireFreePort, startProcessing, startServers } from '../service/services'
import { UsageError } from '../support/errors'
import { createSandboxFolder, removeSandboxFolder } from './sandbox-folder'
import { aborted } from './signals'

interface Options {
  json?: boolean
  freePorts?: boolean
  blockTime: string
  demo?: boolean
  /** False with `--no-host`. */
  host?: boolean
  starknet?: boolean
}

/** What `--json` prints. The optional parts are left out with no host chain. */
interface Sandbox {
  graphql?: string
  web: string
  sellerRpc: string
  hostRpc?: string
  envFile: string
  apiClientMnemonic?: string
  merchantKey: string
}

const LOOPBACK = '127.0.0.1'
const USUAL_PORTS = { graphql: 4350, web: 4351, seller: 9944, host: 9945 }
const ANY_PORTS = { graphql: 0, web: 0, seller: 0, host: 0 }
const BLOCK_TIME_MS = { min: 20, max: 60_000 }
const ON_SALE = {
  REMARK_PROT_NAME: 'sandbox',
  // A long name costs 1 DOT, which is 4 dollars in the sandbox's pools.
  PRICE_FACTOR: '0.01',
  ASSET_PRICE_FACTORS: 'USDT:0.000004,USDC:0.000004',
  ASSETS_START_BLOCK: '0',
  API_TOKEN_MANAGER_MNEMONIC: DEV_PHRASE,
}
const SAMPLE_QUERY = '{ domainRegistrationOrders(limit: 10) { domain { id } status refundStatus } }'

export async function run(outer: Context, _: string[], options: Options): Promise<void> {
  const { shutdown, signal, print } = outer
  const blockTime = readBlockTime(options.blockTime)
  const hosted = options.host !== false
  const ports = options.freePorts ? ANY_PORTS : { ...USUAL_PORTS, ...(!hosted && { graphql: 0, host: 0 }) }
  for (const port of Object.values(ports)) await requireFreePort(port, LOOPBACK, 'pass --free-ports')
  const say = options.json ? (line = '') => void process.stderr.write(`${line}\n`) : print
  const chainsInWords = hosted ? 'two sandbox chains' : 'a sandbox chain'
  if (!options.json) say(`Starting ${chainsInWords}, Postgres, the processor and the API…`)

  const folder = createSandboxFolder()
  shutdown.add(() => removeSandboxFolder(folder))
  const [databases, chains] = await Promise.all([
    startDatabases(outer),
    startChains(outer, { blockTime, ports, hosted }),
  ])
  const apiClientMnemonic = hosted ? mnemonicGenerate() : undefined
  const merchantKey = newMerchantKey()
  const env = {
    ...chains,
    ...(apiClientMnemonic && { ...ON_SALE, API_CLIENTS: apiClientId(apiClientMnemonic) }),
    MERCHANT_KEYS: merchantKey,
    STORE_NAME: 'Sandbox shop',
    // As in the sandbox's pools.
    RATES: options.starknet ? 'DOT/USD:4,ETH/USD:2500,STRK/USD:0.125' : 'DOT/USD:4',
    ...(options.starknet && (await startStarknet(outer, blockTime))),
    ...databases,
    DATA_DIR: folder.dir,
    BACKUP_DIR: `${folder.dir}/backups`,
    LISTEN_HOST: LOOPBACK,
    GQL_PORT: String(ports.graphql),
    WEB_PORT: String(ports.web),
  }

  // The demo tells each step itself.
  const log = options.demo && outer.log.level === 'info' ? outer.log.child({}, { level: 'warn' }) : outer.log
  const context = createContext({ config: loadConfig({ env, envFile: false }), log, shutdown, signal })
  const { migrate } = await import('../db/migrate.js')
  await migrate(await context.database({ migrated: false }))
  const { done } = await startProcessing(context)

  async function serve(): Promise<void> {
    const { devAccount } = await import('../sandbox/index.js')
    const { suri, address } = devAccount('//Alice')
    const { graphql, web } = await startServers(context, { devAccount: { name: 'Alice', suri, address } })
    await untilOperational({ graphql, web }, signal)
    const taken = { GQL_PORT: graphql && new URL(graphql).port, WEB_PORT: new URL(web).port, PUBLIC_URL: web }
    writeFileSync(folder.envFile, withSettings(Buffer.of(), { ...env, ...taken }), { mode: 0o600 })
    const nodes = { sellerRpc: chains.SELLER_RPC_URL, hostRpc: chains.HOST_RPC_URL }
    const sandbox: Sandbox = { graphql, web, ...nodes, envFile: folder.envFile, apiClientMnemonic, merchantKey }

    if (options.json) print(JSON.stringify(sandbox))
    else say(`Ready after ${process.uptime().toFixed(1)} s.`)
    if (options.demo) {
      const showInvoice = (await import('./demo-invoice.js')).prepareInvoiceDemo(context, { ...sandbox, say })
      if (graphql) await (await import('./demo.js')).showDemo({ ...sandbox, graphql, say, signal })
      await showInvoice()
    }
    if (!options.json) say(describe(sandbox))
    await aborted(signal)
  }
  await Promise.race([done, serve()])
}

/** One throwaway server has both. Returns the settings that lead to them. */
async function startDatabases({ config, shutdown }: Context): Promise<Environment> {
  // The sandbox has databases of its own, so faults in the settings of another must not stop it.
  const postgresBin = config.problems(['storage']).length === 0 ? config.storage().postgresBin : undefined
  const { url } = await startPostgres(undefined, shutdown, postgresBin)
  const { openPool } = await import('../db/pool/index.js')
  const server = await openPool({ url }, {})
  await server.query('CREATE DATABASE invoices').finally(() => server.destroy())
  return { DB_URL: url, INVOICES_DB: new URL('/invoices', url).href }
}

function readBlockTime(text: string): number {
  const { min, max } = BLOCK_TIME_MS
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
  throw new UsageError(`--block-time must be a whole number of milliseconds, from ${min} to ${max}.`)
}

/** Returns the settings that lead to the chains. */
async function startChains(
  { shutdown }: Context,
  { blockTime, ports, hosted }: { blockTime: number; ports: typeof USUAL_PORTS; hosted: boolean },
): Promise<Environment & { SELLER_RPC_URL: string; HOST_RPC_URL?: string }> {
  const { startNetwork, startPortal } = await import('../sandbox/index.js')

  const network = await startNetwork({ blockTime, ports, seller: { network: 'asset-hub' } })
  shutdown.add(network.stop)
  const portal = await startPortal(network.seller)
  shutdown.add(() => portal.stop())
  const { treasury, payer, registrar } = network.accounts
  const seller = {
    SELLER_CHAIN: 'asset-hub-polkadot',
    SELLER_RPC_URL: network.sellerUrl,
    BROWSER_RPC_URL: network.sellerUrl,
    SELLER_PORTAL_URL: portal.url,
    SELLER_GATEWAY_URL: 'off',
    SELLER_START_BLOCK: '0',
    SELLER_TREASURY: treasury.address,
    SELLER_PAYER_SURI: payer.suri,
  }
  if (!hosted) {
    await network.host.stop()
    return { ...seller, HOST_CHAIN: 'off' }
  }
  return {
    ...seller,
    HOST_CHAIN: 'subsocial',
    HOST_RPC_URL: network.hostUrl,
    HOST_EXPLORER_URL: network.explorerUrl,
    HOST_REGISTRAR_SURI: registrar.suri,
  }
}

/** Returns the settings that lead to it. */
async function startStarknet({ shutdown }: Context, blockTime: number): Promise<Environment> {
  const { STARKNET_TOKENS, starknetAddress } = await import('../sandbox/starknet/chain.js')
  const { url, stop } = await (await import('../sandbox/starknet/live.js')).startLiveStarknet(blockTime)
  shutdown.add(stop)
  const tokens = Object.values(STARKNET_TOKENS).map(({ name, contract, decimals }) => `${name}:${contract}:${decimals}`)
  return {
    STARKNET_ADDRESS: starknetAddress('shop'),
    STARKNET_RPC_URL: url,
    STARKNET_START_BLOCK: '0',
    STARKNET_TOKENS: tokens.join(),
  }
}

/** Each server keeps its own reading of the processor's state. */
async function untilOperational(
  { graphql, web }: Pick<Sandbox, 'graphql' | 'web'>,
  signal: AbortSignal,
): Promise<void> {
  const isUp = async (): Promise<boolean> =>
    ((await (await fetch(`${web}/status`)).json()) as { operational: boolean }).operational &&
    (!graphql || (await createSellerClient({ url: graphql }).config()).isServiceOperational)
  while (!(await isUp())) await sleep(100, undefined, { signal })
}

function describe({ graphql, web, sellerRpc, hostRpc, envFile, merchantKey }: Sandbox): string {
  const places = Object.entries({
    GraphQL: graphql,
    Checkout: graphql && web,
    'Invoice API': `${web}/api/v1`,
    Desk: `${web}/desk`,
    'Merchant key': merchantKey,
    Status: `${web}/overview`,
    'Seller chain': sellerRpc,
    'Host chain': hostRpc,
  }).flatMap(([name, value]) => (value ? `${name.padEnd(12)}  ${value}` : []))
  // Settings of the user's own would come before the sandbox's.
  const env = isUnconfigured(readSource({})) ? '' : ` --env ${envFile}`
  const buying = ['alice-in-chains.sub', 'paid-in-dollars.sub --token USDT'].map(
    (item) => `npx seller-squid buy ${item}`,
  )
  const asking = [
    `curl ${graphql} -H 'content-type: application/json' \\`,
    `  -d '${JSON.stringify({ query: SAMPLE_QUERY })}'`,
  ]
  const commands = [
    ...(graphql ? buying : []),
    `npx seller-squid invoice 10 USD${env}`,
    'npx seller-squid pay THE_LINK_THAT_IT_PRINTS',
    `npx seller-squid orders${env}`,
    ...(graphql ? asking : []),
  ]
  return `
The sandbox is up, with //Alice to //Ferdie funded in DOT, USDT and USDC.
Ctrl-C stops it and throws everything away.

  ${places.join('\n  ')}

Try, in another terminal:

  ${commands.join('\n  ')}
`
}
