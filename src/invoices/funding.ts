// Refunds after a sale that wait for the payer's money sleep, and are woken when that may have changed.
import type { EntityManager } from 'typeorm'
import type { Checkpoint } from '../settlement/sender'
import { unsentRefunds } from './after-sale'
import { type Decider, logRow } from './decisions/log'
import type { Invoice } from './invoice'
import type { InvoiceStore } from './store'

/** Every held invoice has a time for its next look, so the index on that column keeps this from reading the rest. */
const UNFUNDED = `
  SELECT id FROM invoices.invoice WHERE wake_at > $1 AND state->'holds' @> '[{"reason": "InsufficientFunds"}]'`
const WITH_REFUNDS = `SELECT id FROM invoices.invoice WHERE wake_at IS NOT NULL AND state->'refunds' <> '[]'`

/** It changes even an invoice that is awake, since a pass puts to sleep only what is still as it read it. */
const woken = (invoice: Invoice): Invoice => ({ ...invoice, wakeAt: Math.min(invoice.wakeAt ?? 0, 0) - 1 })

const idsOf = async (db: Pick<EntityManager, 'query'>, sql: string, params?: unknown[]): Promise<string[]> =>
  (await db.query<{ id: string }[]>(sql, params)).map(({ id }) => id)

/** The payments to the treasury that the operator has said to be the payer's own funds. */
export const readOwnFunds = (store: InvoiceStore): Promise<string[]> =>
  idsOf(store.db, 'SELECT id FROM invoices.own_funds')

/** Lets refunds after a sale spend an unclaimed payment, which a payer that is the treasury would keep for its sender. */
export async function addOwnFunds(store: InvoiceStore, id: string, by: Decider): Promise<void> {
  await store.db.transaction('READ COMMITTED', async (tx) => {
    const added = await idsOf(tx, 'INSERT INTO invoices.own_funds VALUES ($1) ON CONFLICT DO NOTHING RETURNING id', [
      id,
    ])
    if (added.length > 0) await logRow(tx, { table: 'own_funds', id }, by)
    await store.changeIn(tx, await idsOf(tx, WITH_REFUNDS), woken)
  })
}

export interface FundingWatch {
  /** Says that the events of this block, which need not be final, name the payer. */
  payerNamed(height: number): void
  /** Wakes the unfunded refunds if the payer's money has moved, or another refund may take it. True if any was asleep. */
  wake(checkpoint: Checkpoint, awake: Invoice[]): Promise<boolean>
}

const hasRefundDue = (invoice: Invoice): boolean =>
  unsentRefunds(invoice).some(({ approvedAt }) => approvedAt !== undefined)

/** It asks no node: the indexer reads each block's events anyway, and a checkpoint has the chain's own token. */
export function createFundingWatch(store: InvoiceStore): FundingWatch {
  const named = new Set<number>()
  let balance: bigint | undefined

  return {
    payerNamed: (height) => void named.add(height),

    async wake({ state, account }, awake) {
      const { height } = state.block
      const final = [...named].filter((each) => each <= height)
      // They share one shortfall, so they are always planned together.
      if (final.length === 0 && account.free === balance && !awake.some(hasRefundDue)) return false
      const asleep = await store.changeAll(await idsOf(store.db, UNFUNDED, [height]), woken)
      for (const each of final) named.delete(each)
      balance = account.free
      return asleep.length > 0
    },
  }
}
