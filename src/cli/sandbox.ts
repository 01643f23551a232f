import { writeFileSync } from 'node:fs'
import { setTimeout as sleep } from 'node:timers/promises'
import { DEV_PHRASE } from '@polkadot/keyring/defaults'
import { mnemonicGenerate } from '@polkadot/util-crypto'
import { apiClientId, createSellerClient } from '../client'
import { loadConfig } from '../config'
import { withSettings } from '../config/env-file'
import type { Environment } from '../config/source'
import { UsageError } from '../support/errors'
import { type Context, createContext, startPostgres } from './context'
import { createSandboxFolder, removeSandboxFolder } from './sandbox-folder'
import { requireFreePort, startProcessing, startServers } from './services'
import { aborted } from './signals'

interface Options {
  json?: boolean
  freePorts?: boolean
  blockTime: string
  demo?: boolean
}

/** What `--json` prints. */
interface Sandbox {
  graphql: string
  web: string
  sellerRpc: string
  hostRpc: string
  envFile: string
  apiClientMnemonic: string
}

const LOOPBACK = '127.0.0.1'
const USUAL_PORTS = { graphql: 4350, web: 4351, seller: 9944, host: 9945 }
const ANY_PORTS = { graphql: 0, web: 0, seller: 0, host: 0 }
const BLOCK_TIME_MS = { min: 20, max: 60_000 }
const SAMPLE_QUERY = '{ domainRegistrationOrders(limit: 10) { domain { id } status refundStatus } }'

export async function run(outer: Context, _: string[], options: Options): Promise<void> {
  const { shutdown, signal, print } = outer
  const blockTime = readBlockTime(options.blockTime)
  const ports = options.freePorts ? ANY_PORTS : USUAL_PORTS
  for (const port of Object.values(ports)) await requireFreePort(port, LOOPBACK, 'pass --free-ports')
  const say = options.json ? (line = '') => void process.stderr.write(`${line}\n`) : print
  if (!options.json) say('Starting two sandbox chains, Postgres, the processor and the API…')

  const folder = createSandboxFolder()
  shutdown.add(() => removeSandboxFolder(folder))
  // The sandbox has a database of its own, so faults in the settings of another must not stop it.
  const postgresBin = outer.config.problems(['storage']).length === 0 ? outer.config.storage().postgresBin : undefined
  const [postgres, chains] = await Promise.all([
    startPostgres(undefined, shutdown, postgresBin),
    startChains(outer, blockTime, ports),
  ])
  const apiClientMnemonic = mnemonicGenerate()
  const env = {
    ...chains,
    REMARK_PROT_NAME: 'sandbox',
    // A long name costs 1 DOT, which is 4 dollars in the sandbox's pools.
    PRICE_FACTOR: '0.01',
    ASSET_PRICE_FACTORS: 'USDT:0.000004,USDC:0.000004',
    ASSETS_START_BLOCK: '0',
    API_TOKEN_MANAGER_MNEMONIC: DEV_PHRASE,
    API_CLIENTS: apiClientId(apiClientMnemonic),
    DB_URL: postgres.url,
    DATA_DIR: folder.dir,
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
    const urls = await startServers(context, { devAccount: { name: 'Alice', suri, address } })
    await untilOperational(urls.graphql, signal)
    const taken = { GQL_PORT: new URL(urls.graphql).port, WEB_PORT: new URL(urls.web).port }
    writeFileSync(folder.envFile, withSettings(Buffer.of(), { ...env, ...taken }), { mode: 0o600 })
    const nodes = { sellerRpc: chains.SELLER_RPC_URL, hostRpc: chains.HOST_RPC_URL }
    const sandbox: Sandbox = { ...urls, ...nodes, envFile: folder.envFile, apiClientMnemonic }

    if (options.json) print(JSON.stringify(sandbox))
    else say(`Ready after ${process.uptime().toFixed(1)} s.`)
    if (options.demo) await (await import('./demo.js')).showDemo({ ...sandbox, say, signal })
    if (!options.json) say(describe(sandbox))
    await aborted(signal)
  }
  await Promise.race([done, serve()])
}

function readBlockTime(text: string): number {
  const { min, max } = BLOCK_TIME_MS
  if (/^\d+$/.test(text) && Number(text) >= min && Number(text) <= max) return Number(text)
  throw new UsageError(`--block-time must be a whole number of milliseconds, from ${min} to ${max}.`)
}

/** Returns the settings that lead to the chains. */
async function startChains(
  { shutdown }: Context,
  blockTime: number,
  ports: typeof USUAL_PORTS,
): Promise<Environment & Record<'SELLER_RPC_URL' | 'HOST_RPC_URL', string>> {
  const { startNetwork, startPortal } = await import('../sandbox/index.js')

  const network = await startNetwork({ blockTime, ports, seller: { network: 'asset-hub' } })
  shutdown.add(network.stop)
  const portal = await startPortal(network.seller)
  shutdown.add(() => portal.stop())
  const { treasury, payer, registrar } = network.accounts
  return {
    SELLER_CHAIN: 'asset-hub-polkadot',
    SELLER_RPC_URL: network.sellerUrl,
    BROWSER_RPC_URL: network.sellerUrl,
    SELLER_PORTAL_URL: portal.url,
    SELLER_GATEWAY_URL: 'off',
    SELLER_START_BLOCK: '0',
    SELLER_TREASURY: treasury.address,
    SELLER_PAYER_SURI: payer.suri,
    HOST_CHAIN: 'subsocial',
    HOST_RPC_URL: network.hostUrl,
    HOST_EXPLORER_URL: network.explorerUrl,
    HOST_REGISTRAR_SURI: registrar.suri,
  }
}

async function untilOperational(url: string, signal: AbortSignal): Promise<void> {
  const seller = createSellerClient({ url })
  while (!(await seller.config()).isServiceOperational) await sleep(100, undefined, { signal })
}

function describe({ graphql, web, sellerRpc, hostRpc, envFile }: Sandbox): string {
  return `
The sandbox is up, with //Alice to //Ferdie funded in DOT, USDT and USDC.
Ctrl-C stops it and throws everything away.

  GraphQL       ${graphql}
  Checkout      ${web}
  Status        ${web}/overview
  Seller chain  ${sellerRpc}
  Host chain    ${hostRpc}

Try, in another terminal:

  npx seller-squid buy alice-in-chains.sub
  npx seller-squid buy paid-in-dollars.sub --token USDT
  npx seller-squid orders --env ${envFile}
  curl ${graphql} -H 'content-type: application/json' \\
    -d '${JSON.stringify({ query: SAMPLE_QUERY })}'
`
}
