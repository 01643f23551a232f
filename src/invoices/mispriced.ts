// An earlier release took a token's name and decimals from the settings, even where the chain had others. An invoice
// that was made so can be settled by a fraction of its price.
import { isSameName, type ShownToken } from '../support/token'
import { marked } from './actions'
import type { Invoice } from './invoice'
import { monitoringEnd } from './late'
import type { InvoiceStore } from './store'

const isMisdescribed = (token: ShownToken, right: ShownToken[]): boolean =>
  right.some(
    ({ assetId, name, decimals }) =>
      assetId === token.assetId && (decimals !== token.decimals || !isSameName(name, token.name)),
  )

export const hasMisdescribed = (tokens: ShownToken[], right: ShownToken[]): boolean =>
  tokens.some((token) => isMisdescribed(token, right))

/** Marks those that can still be paid as invalid, and gives their number. The shop may yet mark one as settled. */
export async function invalidateMispriced(store: InvoiceStore, right: ShownToken[], now: number): Promise<number> {
  const isAtRisk = (invoice: Invoice): boolean =>
    hasMisdescribed(invoice.terms.methods, right) &&
    (invoice.status !== 'Expired' || now <= monitoringEnd(invoice)) &&
    !invoice.decisions.owner &&
    !invoice.decisions.mark
  const unsettled = await store.select(`status IN ('New', 'Processing', 'Expired')`)
  const ids = unsettled.filter(isAtRisk).map(({ id }) => id)
  await store.changeAll(ids, (invoice) => (isAtRisk(invoice) ? marked(invoice, 'Invalid') : invoice))
  return ids.length
}
