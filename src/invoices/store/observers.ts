import type { EntityManager } from 'typeorm'
import type { Invoice } from '../invoice'

export interface InvoiceChange {
  /** Undefined for a new invoice. */
  before?: Invoice
  after: Invoice
}

/** Told of changes inside the transaction that makes them, with the invoices locked, so that it sees each one once. */
export type InvoiceObserver = (tx: EntityManager, changes: InvoiceChange[], now: number) => Promise<void>
