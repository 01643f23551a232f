// Checks each invoice in the store, and its rows in the index, against the chain. No finding holds an invoice's id.
import pMap from 'p-map'
import type { DataSource } from 'typeorm'
import { type ChainState, unlessForgotten } from '../../chain/chain'
import { batches, inSnapshot } from '../../db/batches'
import { type Deployment, tokenOf } from '../../db/deployment'
import { type AddressHistory, readAddressIndex } from '../../indexer/addresses'
import type { Invoice } from '../../invoices/invoice'
import type { InvoiceStore } from '../../invoices/store'
import { type AccountId, formatAccount } from '../../support/account'
import { Tally } from '../../support/token'
import { readTotal } from './balances'
import { MOST_LISTED } from './compare'
import { checkInvoice, type Finding } from './invoice-check'
import { INVOICE_PARTS, type InvoiceReport, type InvoiceTotals, type UnknownRecord } from './invoice-report'
import type { Listed } from './lines'

interface Options {
  store: InvoiceStore
  /** The last invoice that was made before the chain was read, by its place in the store. */
  lastSeq: string
  db: DataSource
  /** Has been indexed up to `height`, with the store's addresses. */
  scratch: DataSource
  height: number
  /** The chain at that height; undefined when the node has pruned it. */
  state: ChainState | undefined
  deployment: Deployment
}

const PAGE = 500
const READS_AT_ONCE = 24

export async function lastInvoice({ db }: InvoiceStore): Promise<string> {
  return (await db.query<[{ seq: string }]>('SELECT seq FROM invoices.counter'))[0].seq
}

function note<Item>(list: Listed<Item>, item: Item): void {
  if (list.count++ < MOST_LISTED) list.listed.push(item)
}

/** The records that took effect and name an address which no invoice has. */
function unknownRecords({ store, scratch, deployment }: Options): Promise<Listed<UnknownRecord>> {
  type Row = Pick<UnknownRecord, 'reason' | 'amount' | 'block'> & { address: AccountId; asset: string | null }
  const records = `SELECT address, reason, planck AS amount, asset_id AS asset, height AS block FROM address_outflow
                    WHERE failure IS NULL AND reason <> 'burnt' ORDER BY id`
  return inSnapshot(scratch, async (tx) => {
    const unknown: Listed<UnknownRecord> = { count: 0, listed: [] }
    for await (const rows of batches<Row>(tx, records)) {
      const stored = await store.db.query<{ address: AccountId }[]>(
        'SELECT address FROM invoices.invoice WHERE address = ANY($1)',
        [rows.map(({ address }) => address)],
      )
      const known = new Set(stored.map(({ address }) => address))
      for (const { address, asset, ...said } of rows.filter((row) => !known.has(row.address))) {
        const token = tokenOf(deployment, asset === null ? undefined : Number(asset))
        note(unknown, { address: formatAccount(address, deployment.sellerPrefix), token, ...said })
      }
    }
    return unknown
  })
}

/** The height up to which the processor has judged this index's news, and the addresses whose past it may lack. */
async function progressOf({ store, db }: Options): Promise<{ cursor: number; waiting: Set<AccountId> }> {
  const id = await readAddressIndex(db, async (index) => index.id)
  const [{ height: cursor } = { height: -1 }] = await store.db.query<{ height: number }[]>(
    'SELECT height FROM invoices.cursor WHERE index_id = $1',
    [id],
  )
  const reread = await db.query<{ address: AccountId }[]>(
    'SELECT address FROM watched_address WHERE reread_to IS NOT NULL OR reread_at >= $1',
    [cursor],
  )
  return { cursor, waiting: new Set(reread.map(({ address }) => address)) }
}

export async function checkInvoices(options: Options): Promise<InvoiceReport> {
  const { store, lastSeq, db, scratch, height, state, deployment } = options
  const { assets } = deployment
  const assetIds = [undefined, ...assets.map(({ assetId }) => assetId)]
  const sums = new Map(INVOICE_PARTS.map((part) => [part, new Tally()]))
  const report: Omit<InvoiceReport, 'totals' | 'unknownRecords'> = {
    count: 0,
    unchecked: 0,
    unproved: 0,
    findings: { count: 0, listed: [] },
    surpluses: { count: 0, listed: [] },
  }

  async function balancesOf(address: AccountId): Promise<Tally | undefined> {
    if (!state) return undefined
    const read = async (assetId?: number) => ({ assetId, planck: await readTotal(state, address, assetId) })
    const amounts = await unlessForgotten(Promise.all(assetIds.map(read)))
    return amounts && new Tally(amounts)
  }

  function list({ address }: Invoice, { kind, amount, block }: Finding): void {
    note(kind === 'Surplus' ? report.surpluses : report.findings, {
      address: formatAccount(address, deployment.sellerPrefix),
      kind,
      block,
      token: tokenOf(deployment, amount.assetId),
      amount: String(amount.planck),
    })
  }

  const historiesIn = (database: DataSource, addresses: AccountId[]): Promise<Map<AccountId, AddressHistory>> =>
    readAddressIndex(database, (index) => index.histories(addresses))

  // Read before the invoices, which are then at least that far.
  const { cursor, waiting } = await progressOf(options)

  const pageAfter = (address = ''): Promise<Invoice[]> =>
    store.select(`address > $1 AND seq <= $2 ORDER BY address LIMIT ${PAGE}`, [address, lastSeq])
  for (let page = await pageAfter(); page.length > 0; page = await pageAfter(page.at(-1)?.address)) {
    const addresses = page.map(({ address }) => address)
    const [onChain, indexed] = [await historiesIn(scratch, addresses), await historiesIn(db, addresses)]
    const balances = await pMap(addresses, balancesOf, { concurrency: READS_AT_ONCE })
    for (const [i, invoice] of page.entries()) {
      const { address, judged } = invoice
      const chain = onChain.get(address)
      report.count++
      if (!chain) report.unchecked++
      else if (!balances[i]) report.unproved++
      if (!chain) continue
      const isCurrent = indexed.has(address) && !waiting.has(address)
      const judgedTo = Math.max(judged?.height ?? -1, isCurrent ? cursor : -1)
      const seen = { chain, index: indexed.get(address), balances: balances[i], height, judgedTo, assets }
      const { findings, accounts } = checkInvoice(invoice, seen)
      for (const finding of findings) list(invoice, finding)
      for (const account of accounts) {
        for (const [part, sum] of sums) sum.add({ planck: account[part], assetId: account.assetId })
      }
    }
  }

  const totalsOf = (assetId?: number): InvoiceTotals => ({
    token: tokenOf(deployment, assetId),
    amounts: Object.fromEntries(
      [...sums].map(([part, sum]) => [part, String(sum.of(assetId))]),
    ) as InvoiceTotals['amounts'],
  })
  return { ...report, totals: assetIds.map(totalsOf), unknownRecords: await unknownRecords(options) }
}
