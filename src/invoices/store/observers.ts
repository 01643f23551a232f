import type { EntityManager } from 'typeorm'
import type { Invoice } from '../invoice'
import { queueEvents } from '../webhooks/enqueue'

export interface InvoiceChange {
  /** Undefined for a new invoice. */
  before?: Invoice
  after: Invoice
}

/** Told of changes inside the transaction that makes them, with the invoices locked, so that it sees each one once. */
export type InvoiceObserver = (tx: EntityManager, changes: InvoiceChange[], now: number) => Promise<void>

/** Those that every writer of the store runs, whichever process it is in. */
export const OBSERVERS: InvoiceObserver[] = [queueEvents]
