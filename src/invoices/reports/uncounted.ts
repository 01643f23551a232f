// Money at an invoice's address that does not count, as the operator reads of it.
import type { Shown } from '../../support/show'
import type { Invoice, UncountedReason } from '../invoice'
import { stillUncounted } from '../uncounted'

export interface UncountedStory {
  reason: UncountedReason
  token: string
  /** In whole tokens, or in the smallest unit of an asset that has never been listed. */
  amount: string
  advice: string
}

export const WHY_UNCOUNTED: Record<UncountedReason, string> = {
  Earlier: 'it came before the invoice was made, or in a block that the index did not show',
  Missed: 'it was found only after the invoice had ended',
  OwnKey: 'a payer key of yours sent it',
  Locked: 'it came locked',
  Unlisted: 'its token is not in SELLER_ASSETS',
}

const RECOVER = '`seller-squid recover --move` takes it to the treasury'

const REMEDY: Record<UncountedReason, string> = {
  Earlier: `Once the invoice has ended, ${RECOVER}.`,
  Missed: `While nothing has left the address, a mark makes it count: Settled for you, Invalid for the buyer. Otherwise ${RECOVER}.`,
  OwnKey: `Once the invoice has ended, ${RECOVER}.`,
  Locked: `Once it has been unlocked, ${RECOVER}.`,
  Unlisted: 'Anyone can make a token. If this one has worth, list it, and it is owed to the buyer.',
}

/** What is still at the address. */
export function tellUncounted(invoice: Invoice, show: Shown): UncountedStory[] {
  const { omitted = 0 } = invoice.uncounted ?? {}
  const left = stillUncounted(invoice)
  const lastUnlisted = left.findLast(({ reason }) => reason === 'Unlisted')
  return left.map((each) => {
    const { reason, amount } = each
    const more =
      each === lastUnlisted && omitted > 0 ? ` ${omitted} more transfers of unlisted tokens are not shown.` : ''
    return {
      reason,
      token: show.token(amount.assetId).name,
      amount: show.tokens(amount),
      advice: `It does not count, since ${WHY_UNCOUNTED[reason]}. ${REMEDY[reason]}${more}`,
    }
  })
}
