import type { Invoice, Till } from '../../invoices/invoice'
import { formatAmount } from '../../support/amount'
import type { Amount, ShownToken } from '../../support/token'
import type { Money } from './data'

/** The decimals of an asset that none of `tokens` is are not known, so it is shown in its smallest unit. */
export function moneyOf({ planck, assetId }: Amount, tokens: ShownToken[]): Money {
  const token = tokens.find((each) => each.assetId === assetId)
  return { amount: formatAmount(planck, token?.decimals ?? 0), token: token?.name ?? `units of asset ${assetId}` }
}

/** An invoice keeps the names that its tokens had when it was made. */
export const tokensOf = ({ terms }: Invoice, till: Till): ShownToken[] => [...terms.methods, ...till.tokens]
