import type { RefusedSalesReport } from '../../invoices/refused-sales'
import {
  type InvoiceCensus,
  type InvoiceParts,
  type RateStatus,
  readRates,
  takeInvoiceCensus,
} from '../../invoices/reports/figures'
import { type StarknetStatus, starknetStatusFor } from '../../invoices/starknet/reports/figures'
import { webhookFigures, type WebhookFigures } from '../../invoices/webhooks'
import { cached } from '../../support/cached'
import { type Clock, systemClock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { inTime } from './status'

/** What a merchant key adds to `/status`. */
export interface InvoiceStatus extends InvoiceCensus {
  /** The shop's own. `oldestPendingAt` is in ISO 8601. */
  webhooks: Omit<WebhookFigures, 'oldestPendingAt'> & { oldestPendingAt: string | null }
  /** Null until a processor has told the store its tokens. */
  rates: RateStatus[] | null
  /** The invoices that the shop asked this process for, and did not get. */
  refused?: RefusedSalesReport
  /** Only while Starknet is read, or invoices wait for it. */
  starknet?: StarknetStatus
}

/** Counting invoices, which only the shop may ask for, gets at most this share of the time. */
const DUTY = 1 / 5

/** Cached, and null while the store cannot be read. Only a merchant key may be shown the result. */
export function createInvoiceStatusReader(
  parts: InvoiceParts,
  { log, clock = systemClock }: { log: Logger; clock?: Clock },
): () => Promise<InvoiceStatus | null> {
  const { settings, store, rates, refused } = parts
  const read = async (): Promise<Omit<InvoiceStatus, 'rates'>> => {
    try {
      const { oldestPendingAt: oldest, ...counts } = await webhookFigures(store.db, clock.now())
      const webhooks = { ...counts, oldestPendingAt: oldest === null ? null : new Date(oldest).toISOString() }
      const starknet = await starknetStatusFor(settings, store, clock.now())
      return { ...(await takeInvoiceCensus(store)), webhooks, starknet }
    } catch (error) {
      log.debug({ error: messageOf(error) }, 'Could not count the invoices')
      throw error
    }
  }
  const count = cached(1000, read, DUTY)
  // Asked apart, so that a wait for the store to open does not pass for a slow count, whose result is kept long.
  const readFigures = (): ReturnType<typeof count> => store.db.query('SELECT 1').then(count)
  return async () => {
    const [figures, quotes] = await Promise.all([inTime(readFigures()), inTime(readRates(rates, settings.rates))])
    return figures ? { ...figures, rates: quotes ?? null, refused: refused?.report() } : null
  }
}
