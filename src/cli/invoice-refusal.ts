import { Refusal } from '../invoices/errors'
import { NOT_READY } from '../invoices/store/create'
import { FatalError, UsageError } from '../support/errors'

/** Throws any error again, and the store's refusal as one that a command shows without a stack trace. */
export function explainRefusal(error: unknown): never {
  if (!(error instanceof Refusal)) throw error
  if (error.message === NOT_READY) {
    throw new FatalError('No processor has used the invoice store yet. Start one, or check INVOICES_DB and DATA_DIR.')
  }
  if (error.field?.startsWith('checkout.paymentMethods')) throw new UsageError(`--methods: ${error.message}`)
  throw new (['Invalid', 'NoMethod'].includes(error.code) ? UsageError : FatalError)(error.message)
}
