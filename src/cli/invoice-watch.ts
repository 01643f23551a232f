// Finds an invoice of the sandbox, and waits for what becomes of it.
import { setTimeout as sleep } from 'node:timers/promises'
import type { Invoice } from '../invoices/invoice'
import type { InvoiceStore } from '../invoices/store'
import { invoiceAt } from '../invoices/store/search'
import { parseAccount } from '../support/account'
import { FatalError } from '../support/errors'

/** Ten blocks at the slowest that the sandbox makes them. */
const GIVE_UP_MS = 600_000
const POLL_MS = 100

/** By its link, its id or its address. */
export async function findInvoice(store: InvoiceStore, text: string): Promise<Invoice | undefined> {
  const address = parseAccount(text.trim())
  if (address) return invoiceAt(store, address)
  return store.get(/\/i\/(\w+)/.exec(text)?.[1] ?? text.trim())
}

/** Resolves to what `find` first finds in the invoice. `what` names it, for the error if it never comes. */
export async function watchInvoice<T>(
  store: InvoiceStore,
  { id, what, signal }: { id: string; what: string; signal: AbortSignal },
  find: (invoice: Invoice) => T | undefined,
): Promise<T> {
  for (const end = performance.now() + GIVE_UP_MS; performance.now() < end; await sleep(POLL_MS, null, { signal })) {
    const invoice = await store.get(id)
    const found = invoice && find(invoice)
    if (found !== undefined) return found
  }
  throw new FatalError(`The sandbox has not seen ${what}. Its log may say why.`)
}

/** The invoice, once it has the payment as final. */
export const untilFinal = (store: InvoiceStore, id: string, hash: string, signal: AbortSignal): Promise<Invoice> =>
  watchInvoice(store, { id, what: 'the payment', signal }, (invoice) => {
    const here = invoice.payments.some(({ extrinsicHash, final }) => final && extrinsicHash === hash)
    const there = invoice.starknet?.payments.some(({ transactionHash, final }) => final && transactionHash === hash)
    return here || there ? invoice : undefined
  })
