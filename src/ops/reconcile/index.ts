import type { DataSource } from 'typeorm'
import { createChain, unlessForgotten } from '../../chain/chain'
import type { Rpc } from '../../chain/rpc'
import { connectRpc, type RpcPoolOptions } from '../../chain/rpc-pool'
import { hasHost, type Settings } from '../../config/settings'
import { tokenOf } from '../../db/deployment'
import { changedSettings, indexBasis, refuseBasis } from '../../db/index-basis'
import type { InvoiceStore } from '../../invoices/store'
import type { Desk } from '../../orders/reports/desk'
import { formatAccount } from '../../support/account'
import { FatalError, messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import type { Shutdown } from '../../support/shutdown'
import { audit } from './audit'
import { createOtherFlows, proveBalance } from './balances'
import { compareTables, MOST_LISTED, total } from './compare'
import { copyDatabase } from './copy'
import { readHostHistory } from './host-history'
import { checkInvoices, lastInvoice } from './invoices'
import { auditOutlays } from './outlays'
import { reindex } from './reindex'
import { replay } from './replay'
import type { Report } from './report'

export interface ReconcileOptions {
  desk: Desk<Settings>
  /** Undefined when invoices are off. */
  store?: InvoiceStore
  /** An empty, migrated database to work in. */
  scratch: DataSource
  /** Leaves out the host chain, for when it is dead or pruned. */
  sellerOnly?: boolean
  shutdown: Shutdown
  log: Logger
}

const ADVICE = {
  seller: 'Check SELLER_RPC_URL.',
  host: 'Check HOST_RPC_URL, or add --seller-only.',
}

/** "I could not ask" is not a difference, so it ends the command with no report. */
function unreadable(chain: keyof typeof ADVICE): (error: unknown) => never {
  return (error) => {
    if (error instanceof FatalError) throw error
    throw new FatalError(`Cannot read the ${chain} chain (${messageOf(error)}). Nothing was compared. ${ADVICE[chain]}`)
  }
}

/**
 * Rebuilds the database from the chains, with the real indexer and settlement's own reading of records, and compares
 * the two row by row. Both stand at one finalized block, so the service may go on. It holds no key and sends nothing.
 */
export async function reconcile(options: ReconcileOptions): Promise<Report> {
  const { desk, store, scratch, sellerOnly, shutdown, log } = options
  const { db, settings, products } = desk
  const hostSettings = hasHost(settings) ? settings.host : undefined
  const { deployment } = desk
  if (desk.height < 0) throw new FatalError('The index holds no finalized block yet. Let the processor run first.')
  refuseBasis(changedSettings(deployment.basis, indexBasis(settings)))
  const position = await copyDatabase(db, scratch)
  const { head, registrars } = position
  const invoicing = store && { store, lastSeq: await lastInvoice(store) }

  async function connect(chain: keyof typeof ADVICE, options: Omit<RpcPoolOptions, 'log'>): Promise<Rpc> {
    const rpc = connectRpc({ ...options, log: log.child({ chain }) })
    shutdown.add(() => rpc.close())
    await createChain(rpc).finalized().catch(unreadable(chain))
    return rpc
  }

  // A node that is behind the database would lack what it has seen, and so is not believed.
  const seller = await connect('seller', {
    urls: settings.seller.rpcUrls,
    rate: settings.seller.rpcRate,
    genesisHash: deployment.sellerGenesis,
    finalizedHeight: head.height,
  })
  const host =
    hostSettings &&
    !sellerOnly &&
    (await connect('host', {
      urls: hostSettings.rpcUrls,
      rate: hostSettings.rpcRate,
      genesisHash: deployment.hostGenesis,
      finalizedHeight: position.hostHeight,
    }))

  const sellerBlocks = { from: settings.seller.startBlock, to: head.height }
  log.info(sellerBlocks, 'Reading the seller chain')
  const { treasury } = settings.seller
  const others = createOtherFlows(treasury)
  await reindex({
    desk,
    scratch,
    rpc: seller,
    head,
    onFlows: others.note,
    watchList: store?.watchList,
    shutdown,
    log,
  }).catch(unreadable('seller'))
  const assets = deployment.assets.map(({ assetId }) => tokenOf(deployment, assetId))
  const chain = createChain(seller)
  const books = { chain, scratch, treasury, others, blocks: sellerBlocks }
  const proofs = [deployment.token, ...assets].map((token) => proveBalance(token, books))
  const balances = await Promise.all(proofs).catch(unreadable('seller'))
  const state = store && (await unlessForgotten(chain.stateAt(head)).catch(unreadable('seller')))
  const invoices =
    invoicing && (await checkInvoices({ ...invoicing, db, scratch, height: head.height, state, deployment }))
  if (host) log.info('Reading the host chain')
  const reading = host
    ? await readHostHistory({ settings: hostSettings, products, scratch, rpc: host, registrars, log }).catch(
        unreadable('host'),
      )
    : undefined

  const knownSince = reading?.knownSince ?? Infinity
  await scratch.query('ANALYZE')
  await replay({ desk, scratch, position, knownSince, log })
  const differences = await compareTables(scratch, position.takings)
  const payers = deployment.basis.payers.map((payer) =>
    formatAccount(payer, hostSettings?.ss58Prefix ?? deployment.sellerPrefix),
  )
  const findings = await audit(scratch, knownSince, payers)
  const { payouts, breaches } = await auditOutlays(scratch, deployment)
  findings.breaches.count += breaches.length
  findings.breaches.listed.push(...breaches.slice(0, MOST_LISTED))
  const totalsOf = async (assetId?: number): Promise<Report['totals']> => ({
    chains: await total(scratch, 'public', assetId),
    database: await total(scratch, 'stored', assetId),
  })
  const balanced = balances.every(({ unexplained }) => unexplained === null || unexplained === '0')
  const faults = differences.count + findings.breaches.count + (invoices?.findings.count ?? 0)
  const unchecked = (reading ? findings.unchecked : 0) + (invoices?.unchecked ?? 0)
  const proved = unchecked === 0 && !invoices?.unproved && balances.every(({ unexplained }) => unexplained !== null)
  const verdict = !balanced || faults > 0 ? 'differs' : proved ? 'agrees' : 'unproved'
  return {
    ok: verdict === 'agrees',
    verdict,
    token: deployment.token,
    sellerBlocks,
    hasHost: hostSettings !== undefined,
    hostBlock: reading?.height ?? null,
    totals: await totalsOf(),
    assets: await Promise.all(assets.map(async (token) => ({ token, totals: await totalsOf(token.assetId) }))),
    balances,
    payouts,
    differences,
    ...findings,
    ...(!hostSettings && { unchecked: 0, withoutVerdict: 0 }),
    invoices: invoices ?? null,
  }
}
