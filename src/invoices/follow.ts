// Carries what the index has seen into the store.
import type { Deployment } from '../db/deployment'
import type { AddressHistory, AddressIndex } from '../indexer/addresses/history'
import type { AccountId } from '../support/account'
import type { Logger } from '../support/log'
import type { Amount } from '../support/token'
import type { Invoice, Judged } from './invoice'
import { hasAllOf, type History, inOurTokens, isAheadOf, judge } from './judge'
import { awaitsLateDecision, type RatesNow, withLateDecision } from './late'
import type { InvoiceStore } from './store'
import type { Rates } from './terms'
import { withBalances } from './uncounted'

/** Runs `read` on one snapshot of the index. */
export type ReadIndex = <T>(read: (index: AddressIndex) => Promise<T>) => Promise<T>

interface Options {
  store: InvoiceStore
  readIndex: ReadIndex
  deployment: Pick<Deployment, 'assets'>
  /** Without them, whether a late payment counts is left open. */
  rates?: Rates
  /** What addresses hold of the watched tokens in the block that is judged. */
  readBalances?(addresses: AccountId[]): Promise<Map<AccountId, Amount[]>>
  log: Logger
}

interface Named {
  id: string
  address: AccountId
  hasBalances: boolean
  hasEnded: boolean
}

const PAGE = 500

const NAMED = `
  SELECT seq, id, address, state ? 'balances' AS "hasBalances",
         status NOT IN ('New', 'Processing') OR expires_at < $3 AS "hasEnded" FROM invoices.invoice`

// The newest first, since a new index or a new asset has every invoice judged again.
const TO_JUDGE = `
  ${NAMED} WHERE address = ANY($1)
  UNION ${NAMED} WHERE wake_at <= $2
  UNION ${NAMED} WHERE status = 'New' AND expires_at < $3 ORDER BY seq DESC`

const READ_CURSOR = `
  WITH made AS (
    INSERT INTO invoices.cursor (index_id, height, assets) VALUES ($1, -1, $2) ON CONFLICT DO NOTHING RETURNING height
  ), relisted AS (
    -- An asset that has been listed since may have reached any address.
    UPDATE invoices.cursor SET height = CASE WHEN assets @> $2 THEN height ELSE -1 END, assets = $2
     WHERE index_id = $1 AND assets IS DISTINCT FROM $2 RETURNING height
  )
  SELECT min(c.height) AS height, generation
    FROM (TABLE made UNION ALL TABLE relisted UNION ALL SELECT height FROM invoices.cursor WHERE index_id = $1) c,
         invoices.counter GROUP BY generation`

/** Only from where it stood, and in the same store: a restore meanwhile has undone what was judged. */
const MOVE_CURSOR = `
  UPDATE invoices.cursor SET height = $2
   WHERE index_id = $1 AND height = $3 AND assets = $5 AND (SELECT generation FROM invoices.counter) = $4`

/**
 * Judges the invoices that have news on the chain, are awake, or have run out of time, as of a finalized block that the
 * index has. It may be cut short anywhere.
 */
export async function followIndex(block: Omit<Judged, 'top'>, options: Options): Promise<void> {
  const { store, readIndex, deployment, rates, readBalances, log } = options
  const watched = (deployment.assets ?? []).map(({ assetId }) => assetId)

  function readAsOf<T>(id: string | undefined, read: (index: AddressIndex) => Promise<T>): Promise<T> {
    return readIndex((index) => {
      if (index.finalHeight >= block.height && index.id === (id ?? index.id)) return read(index)
      throw new Error('The database went back in time while invoices were being judged')
    })
  }

  /** False when a twin that is ahead kept an invoice from learning what is final. */
  async function judgePage(page: Named[], indexId: string): Promise<boolean> {
    const [histories, top] = await readAsOf(
      indexId,
      async (index): Promise<[Map<AccountId, AddressHistory>, number]> => [
        await index.histories(page.map(({ address }) => address)),
        index.topHeight,
      ],
    )
    const view = { ...block, top }
    // By then every block is final that the index may have passed before it knew the address.
    const isRipe = ({ address, hasEnded }: Named): boolean | undefined =>
      histories.has(address) &&
      (hasEnded || histories.get(address)?.deposits.some(({ height }) => height <= block.height))
    const unread = page.filter((each) => !each.hasBalances && isRipe(each)).map(({ address }) => address)
    const balances = unread.length > 0 ? await readBalances?.(unread) : undefined
    const historyOf = (invoice: Invoice): History =>
      inOurTokens(invoice, histories.get(invoice.address) as AddressHistory, watched)
    const before = new Map<string, Invoice>()
    const ratesNow = new Map<string, RatesNow>()
    const needRates = new Map<string, Invoice>()
    function update(invoice: Invoice): Invoice {
      before.set(invoice.id, invoice)
      if (isAheadOf(invoice, view)) return invoice
      let judged = judge(invoice, historyOf(invoice), view)
      const amounts = balances?.get(invoice.address)
      if (amounts && !judged.balances && block.height >= invoice.terms.afterHeight) {
        judged = withBalances(judged, { ...block, amounts })
      }
      if (!awaitsLateDecision(judged)) return judged
      if (!rates) return { ...judged, wakeAt: 0 }
      const known = ratesNow.get(invoice.terms.currency)
      if (known) return withLateDecision(judged, known)
      // It is judged again with its rates, so that no row is locked while the price service is asked.
      needRates.set(invoice.id, invoice)
      return invoice
    }
    const ids = page.filter(({ address }) => histories.has(address)).map(({ id }) => id)
    const after = (await store.changeAll(ids, update)).filter(({ id }) => !needRates.has(id))
    for (const currency of new Set([...needRates.values()].map(({ terms }) => terms.currency))) {
      if (rates) ratesNow.set(currency, await rates.in(currency))
    }
    after.push(...(await store.changeAll([...needRates.keys()], update)))
    for (const { id, address, status, additionalStatus } of after) {
      if (status !== before.get(id)?.status) log.info({ address, additionalStatus }, `Invoice ${status}`)
    }
    return after.every((invoice) => hasAllOf(invoice, historyOf(invoice), view))
  }

  const indexId = await readAsOf(undefined, async ({ id }) => id)
  const [cursor] = await store.db.query<[{ height: number; generation: string }]>(READ_CURSOR, [indexId, watched])
  const active = await readAsOf(indexId, (index) => index.activeAbove(cursor.height))
  const named = await store.db.query<Named[]>(TO_JUDGE, [active, block.height, new Date(block.time)])
  let isWhole = true
  for (let i = 0; i < named.length; i += PAGE) isWhole = (await judgePage(named.slice(i, i + PAGE), indexId)) && isWhole
  if (isWhole && active.length > 0 && block.height > cursor.height) {
    await store.db.query(MOVE_CURSOR, [indexId, block.height, cursor.height, cursor.generation, watched])
  }
}
