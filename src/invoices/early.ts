// Judges open invoices while the index is still catching up, so that a payment shows as soon as it is indexed.
//
// It does only what no later block can undo. So it expires nothing, weighs no late payment and moves no cursor: all that
// it has seen is judged again once the index has caught up.
import { readAccount } from '../chain/balance'
import { type BlockRef, type Chain, timed, unlessForgotten } from '../chain/chain'
import type { Deployment } from '../db/deployment'
import type { AddressHistory } from '../indexer/addresses/history'
import type { AccountId } from '../support/account'
import type { Logger } from '../support/log'
import type { ReadIndex } from './follow'
import type { Invoice, Judged } from './invoice'
import { inOurTokens, isAheadOf, judge } from './judge'
import { hasMisdescribed } from './mispriced'
import type { InvoiceStore } from './store'
import { readTill } from './store/till'

export interface EarlyOptions {
  store: InvoiceStore
  readIndex: ReadIndex
  chain: Chain
  deployment: Pick<Deployment, 'token' | 'assets' | 'sellerGenesis'>
  payer: AccountId
  log: Logger
}

const PAGE = 500

const OPEN = `
  SELECT id, address FROM invoices.invoice WHERE status IN ('New', 'Processing') AND address = ANY($1) AND payer = $2`

function judgedEarly(invoice: Invoice, history: AddressHistory, view: Judged, watched: number[]): Invoice {
  if (!['New', 'Processing'].includes(invoice.status) || isAheadOf(invoice, view)) return invoice
  const judged = judge(invoice, inOurTokens(invoice, history, watched), view)
  return judged.status === 'Settled' || view.time <= invoice.terms.expiresAt ? judged : invoice
}

/** `head` must be a finalized block of the present, and not that of a node which is behind. */
export function createEarlyJudge(options: EarlyOptions): (indexed: BlockRef, head: BlockRef) => Promise<void> {
  const { store, readIndex, chain, deployment, payer, log } = options
  const watched = (deployment.assets ?? []).map(({ assetId }) => assetId)
  let seen = { id: '', height: -1 }
  /** The open invoices that have news, by their addresses. */
  const waiting = new Map<AccountId, string>()
  let last: { hash: string; time: number | undefined } | undefined

  /**
   * The block's time, if the payer has signed nothing since. Otherwise a record may lie ahead which overrules what a
   * restored store would now tell the shop.
   */
  async function timeIfNoRecordFollows(indexed: BlockRef, head: BlockRef): Promise<number | undefined> {
    const [then, now] = await Promise.all([chain.stateAt(indexed), chain.stateAt(head)])
    const [before, after] = await Promise.all([readAccount(then, payer), readAccount(now, payer)])
    return before.nonce === after.nonce ? (await timed(then)).time : undefined
  }

  /** A store of another chain, and invoices with a wrong price, are seen to once the index has caught up. */
  async function fitsTill(): Promise<boolean> {
    const till = await readTill(store.db)
    const tokens = [{ ...deployment.token, assetId: undefined }, ...(deployment.assets ?? [])]
    return till?.genesisHash === deployment.sellerGenesis && !hasMisdescribed(till.tokens, tokens)
  }

  async function judgePage(addresses: AccountId[], block: Omit<Judged, 'top'>): Promise<void> {
    const found = await readIndex(async (index) => {
      const isSame = index.id === seen.id && index.finalHeight >= block.height
      return isSame ? { histories: await index.histories(addresses), top: index.topHeight } : undefined
    })
    if (!found) return
    const { histories, top } = found
    const before = new Map<string, Invoice['status']>()
    const ids = [...histories.keys()].flatMap((address) => waiting.get(address) ?? [])
    const after = await store.changeAll(ids, (invoice) => {
      before.set(invoice.id, invoice.status)
      return judgedEarly(invoice, histories.get(invoice.address) as AddressHistory, { ...block, top }, watched)
    })
    for (const { id, address, status, additionalStatus } of after) {
      if (status !== before.get(id)) log.info({ address, additionalStatus }, `Invoice ${status}`)
    }
    for (const address of addresses) waiting.delete(address)
  }

  return async (indexed, head) => {
    const { id, active } = await readIndex(async (index) => {
      return { id: index.id, active: await index.activeAbove(index.id === seen.id ? seen.height : -1) }
    })
    if (active.length > 0) {
      type Row = { id: string; address: AccountId }
      const open = await store.db.query<Row[]>(OPEN, [active, payer])
      for (const { id, address } of open) waiting.set(address, id)
    }
    seen = { id, height: indexed.height }
    if (waiting.size === 0) return
    // A nonce that has moved on does not move back, but one that stood still may have moved.
    if (last?.hash !== indexed.hash || last.time !== undefined) {
      last = { hash: indexed.hash, time: await unlessForgotten(timeIfNoRecordFollows(indexed, head)) }
    }
    const { time } = last
    if (time === undefined || !(await fitsTill())) return
    const addresses = [...waiting.keys()]
    for (let i = 0; i < addresses.length; i += PAGE) {
      await judgePage(addresses.slice(i, i + PAGE), { height: indexed.height, time })
    }
  }
}
