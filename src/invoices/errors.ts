export type RefusalCode =
  /** A field of the request is wrong. */
  | 'Invalid'
  /** No token has a rate in the currency, or the amount is below every token's minimum. */
  | 'NoMethod'
  /** The invoice's state does not allow it. */
  | 'Conflict'
  /** The idempotency key has been used for another request. */
  | 'KeyReused'
  /** No processor has introduced itself to the store yet. */
  | 'NotReady'
  /** SELLER_PAUSED is set. */
  | 'Paused'
  /** More invoices are being made than `INVOICES_PER_SECOND` allows. */
  | 'Busy'

/** A request that was refused, and changed nothing. The message is for whoever asked, and names no invoice. */
export class Refusal extends Error {
  constructor(
    readonly code: RefusalCode,
    message: string,
    /** The field at fault. */
    readonly field?: string,
  ) {
    super(message)
  }
}
