// Amounts and accounts, as people read them.
import { type AccountId, formatAccount } from './account'
import { formatAmount, formatMoney } from './amount'
import type { Amount, ShownToken } from './token'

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
  { tokens, knownAssets = [], ss58Prefix }: { tokens: ShownToken[]; knownAssets?: ShownToken[]; ss58Prefix: number },
  terms?: { methods: ShownToken[] },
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
