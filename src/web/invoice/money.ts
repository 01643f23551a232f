import type { Shown } from '../../ops/desk/invoices/show'
import type { Amount } from '../../support/token'
import type { Money } from './data'

export const moneyOf = (amount: Amount, show: Shown): Money => ({
  amount: show.tokens(amount),
  token: show.token(amount.assetId).name,
})
