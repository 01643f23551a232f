// A store that is behind may call a share due that has left, and the balance cannot tell: the buyer may have paid again.
// Only the key can send from its addresses, so books are good if they are of a block in which it had its present nonce.
import { FatalError } from '../../support/errors'
import type { Logger } from '../../support/log'
import type { InvoiceStore } from '../store'
import type { Finding } from './survey'

/** Gives the findings that can be acted on with the key's nonce at a finalized height. It may be none, for now. */
export type BooksCheck = (due: Finding[], at: { nonce: number; height: number }) => Promise<Finding[]>

export function createBooksCheck(store: InvoiceStore | undefined, stallMs: number, log: Logger): BooksCheck {
  /** The first block in which the present nonce was seen, and when. */
  let since = { nonce: -1, height: -1, time: 0 }

  return async (due, at) => {
    if (at.nonce !== since.nonce) since = { ...at, time: Date.now() }
    const isCurrent = ({ judgedAt = Infinity }: Finding): boolean => judgedAt >= since.height
    if (!store || due.some(isCurrent)) return due.filter(isCurrent)
    if (Date.now() - since.time > stallMs) {
      throw new FatalError(
        'The invoice store is behind the chain, so the shop’s share may have left already. ' +
          'Start the processor, let it catch up, and run this again.',
      )
    }
    if (at.height === since.height) log.info('Waiting for the processor to bring the invoices up to date')
    // A held invoice can sleep for an hour.
    const invoices = await store.select('address = ANY($1)', [due.map(({ address }) => address)])
    await store.changeAll(
      invoices.map(({ id }) => id),
      (invoice) => ({ ...invoice, wakeAt: 0 }),
    )
    return []
  }
}
