import type { Shown } from '../../support/show'
import type { Amount } from '../../support/token'
import type { Money } from './data'

export const moneyOf = (amount: Amount, show: Shown): Money => ({
  amount: show.tokens(amount),
  token: show.token(amount.assetId).name,
})
