// The invoices that a shop asked for and did not get. Its buyer has seen an error and gone, and nobody else would know.
import type { Clock } from '../support/clock'
import type { Logger } from '../support/log'

export interface RefusedSale {
  /** In ISO 8601. */
  at: string
  reason: string
  /** As the request had them, if it had. */
  amount?: string
  currency?: string
  orderId?: string
}

export interface RefusedSalesReport {
  /** Since this process started. */
  count: number
  /** Those of the last week, newest first, up to a limit. */
  latest: RefusedSale[]
}

export interface RefusedSales {
  note(reason: string, asked: Record<'amount' | 'currency' | 'orderId', unknown>): void
  report(): RefusedSalesReport
}

const MOST_KEPT = 20
const KEPT_MS = 7 * 86_400_000
const LONGEST = { reason: 500, field: 60 }

const shortened = (value: unknown): string | undefined =>
  typeof value === 'string' ? value.slice(0, LONGEST.field) : undefined

/** They are kept in memory, since a store that fails is one of the reasons. The log has them all. */
export function createRefusedSales(log: Logger, clock: Clock): RefusedSales {
  let count = 0
  let latest: RefusedSale[] = []
  return {
    note(reason, { amount, currency, orderId }) {
      const facts = {
        reason: reason.slice(0, LONGEST.reason),
        amount: shortened(amount),
        currency: shortened(currency),
      }
      // The order's id is metadata, which only a merchant key may see.
      log.warn(facts, 'A shop asked for an invoice, and was refused')
      count++
      const sale = { at: new Date(clock.now()).toISOString(), ...facts, orderId: shortened(orderId) }
      latest = [sale, ...latest].slice(0, MOST_KEPT)
    },
    report: () => ({ count, latest: latest.filter(({ at }) => clock.now() - Date.parse(at) <= KEPT_MS) }),
  }
}
