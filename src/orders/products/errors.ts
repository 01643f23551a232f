import type { Product } from './product'

export const REFUNDED_BY_OPERATOR = 'ErrorRefundedByOperator'
/** Only a quote has it: an order that has been paid for is held instead. */
export const CANNOT_DELIVER = 'ErrorSellerCannotDeliver'

const SHARED_REASONS: Record<string, string> = {
  [REFUNDED_BY_OPERATOR]: 'The seller returned the payment.',
  [CANNOT_DELIVER]: 'The seller cannot deliver this just now.',
}

export interface OrderErrorFields {
  module: string
  status: string
  reason: string
}

/** An order's error. Where the chain refused, its own error is the reason. */
export function describeError(product: Product, status: string, detail?: string | null): OrderErrorFields {
  const ownWords = SHARED_REASONS[status] ?? product.errors.reasons[status]
  return { module: product.errors.module, status, reason: detail ?? ownWords ?? status }
}
