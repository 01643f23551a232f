// An invoice's amounts and accounts, as people read them.
import type { Invoice, Terms, Till } from '../../../invoices/invoice'
import { type AccountId, formatAccount } from '../../../support/account'
import { formatAmount, formatMoney } from '../../../support/amount'
import type { Amount, ShownToken } from '../../../support/token'

export interface Shown {
  token(assetId: number | undefined): ShownToken
  /** Such as `12.5`. */
  tokens(amount: Amount): string
  /** Such as `12.5 USDT`. */
  money(amount: Amount): string
  account(account: AccountId): string
}

/** An invoice's own methods come first, since a token may have left the settings after it was made. */
export function showing(
  { tokens, knownAssets = [], ss58Prefix }: Pick<Till, 'ss58Prefix' | 'knownAssets'> & { tokens: ShownToken[] },
  terms?: Terms,
): Shown {
  const known = [...(terms?.methods ?? []), ...tokens, ...knownAssets]
  const token = (assetId: number | undefined): ShownToken =>
    known.find((each) => each.assetId === assetId) ?? { name: `asset ${assetId}`, decimals: 0, assetId }
  const decimal = ({ planck, assetId }: Amount): string => formatAmount(planck, token(assetId).decimals)
  return {
    token,
    tokens: decimal,
    money: (amount) => formatMoney(amount.planck, token(amount.assetId)),
    account: (account) => formatAccount(account, ss58Prefix),
  }
}

export const iso = (time: number): string => new Date(time).toISOString()

/** Such as `New`, or `Settled (PaidOver)`. */
export const statusText = ({ status, additionalStatus }: Pick<Invoice, 'status' | 'additionalStatus'>): string =>
  additionalStatus === 'None' ? status : `${status} (${additionalStatus})`
