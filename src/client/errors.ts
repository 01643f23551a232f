export type SellerErrorCode =
  // From the API.
  | 'UNAUTHENTICATED'
  | 'FORBIDDEN'
  | 'BAD_USER_INPUT'
  | 'CONFLICT'
  | 'NOT_FOUND'
  | 'SERVICE_UNAVAILABLE'
  /** No GraphQL answer came. */
  | 'UNREACHABLE'
  /** The quote refuses the purchase. */
  | 'NOT_AVAILABLE'
  /** The `ApiPromise` is connected to a chain on which this seller takes no payments. */
  | 'WRONG_CHAIN'
  /** The account cannot pay the price and the fee from what it may spend. */
  | 'INSUFFICIENT_FUNDS'
  /** The chain would refuse the transfer: the asset or an account is frozen, or the treasury could not receive it. */
  | 'TRANSFER_REFUSED'

export class SellerError extends Error {
  override name = 'SellerError'

  constructor(
    readonly code: SellerErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options)
  }

  /** Whether the same request may succeed later. */
  get transient(): boolean {
    return this.code === 'UNREACHABLE' || this.code === 'SERVICE_UNAVAILABLE'
  }
}
