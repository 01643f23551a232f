// A change to an invoice is worked out first, so that the operator sees it before it is stored.
import { FatalError } from '../../support/errors'
import { COMMAND } from '../decisions/log'
import type { Invoice } from '../invoice'
import type { InvoiceStore } from '../store'
import { toJson } from '../store/rows'

export interface Proposal {
  /** What changes, and all that will then be sent. */
  lines: string[]
  /** Whether the operator must agree: it can set money moving, or cannot be undone. */
  asks: boolean
  carryOut(store: InvoiceStore): Promise<Invoice>
}

export interface Step {
  line: string
  update(invoice: Invoice): Invoice
}

const refundsOf = ({ refundAddress, refunds, starknet }: Invoice): string =>
  toJson([refundAddress, refunds, starknet?.refundAddress, starknet?.refunds, starknet?.repayments])

/** The steps as one. They are not stored if the refunds or their addresses have changed since `shown`. */
export function together(shown: Invoice, steps: Step[]): Pick<Step, 'update'> & Pick<Proposal, 'carryOut'> {
  const update = (start: Invoice): Invoice => steps.reduce((each, step) => step.update(each), start)
  const changed = new FatalError('The invoice has changed meanwhile, so nothing was done. Run the command again.')
  return {
    update,
    async carryOut(store) {
      const ifUnchanged = (current: Invoice): Invoice => {
        if (refundsOf(current) !== refundsOf(shown)) throw changed
        return update(current)
      }
      const stored = await store.change(shown.id, ifUnchanged, COMMAND)
      if (!stored) throw changed
      return stored
    },
  }
}
