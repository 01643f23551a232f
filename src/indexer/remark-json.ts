import type { Remark } from '../remark/remark'
import type { Orderable } from './orderable'

/** A remark as the API shows it, in `purchaseRmrk`, `confirmationRmrk` and `refundRmrk`. */
export function remarkJson(product: Orderable, { opId, target, item, token, ...head }: Remark): object {
  return { ...head, content: { opId, target, [product.itemField]: item, token } }
}
