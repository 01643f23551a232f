import type { Token } from '../support/token'

const NO_FUNDS = [
  'Arithmetic.Underflow',
  'Balances.Expendability',
  'Balances.InsufficientBalance',
  'Balances.KeepAlive',
  'Balances.LiquidityRestrictions',
  'Token.Frozen',
  'Token.FundsUnavailable',
  'Token.NoFunds',
  'Token.NotExpendable',
  'Token.OnlyProvider',
  'Token.WouldDie',
]

const NO_AUTHORITY = [
  'BadOrigin',
  'Proxy.NotProxy',
  'Proxy.Unannounced',
  'Proxy.Unproxyable',
  'Sudo.RequireSudo',
  'System.CallFiltered',
]

/** What an asset's state says beforehand, so that only a change in the last few blocks gets as far as failing. */
const FORESEEN = [
  'Assets.AssetNotLive',
  'Assets.BalanceLow',
  'Assets.Frozen',
  'Assets.NoAccount',
  'Assets.WouldDie',
  'Token.BelowMinimum',
  'Token.Blocked',
]

/** Whether a transfer that failed so is tried again once the chain's state allows, with no word from the operator. */
export const mayPass = (failure: string, { assetId }: Token): boolean =>
  lacksFunds(failure) || (assetId !== undefined && FORESEEN.includes(failure))

/** Whether a dispatch error says that our signer could not pay. It says nothing of the item. */
export const lacksFunds = (failure: string): boolean => NO_FUNDS.includes(failure)

/** Whether a dispatch error says that our signer may not make the call. It says nothing of the item. */
export const lacksAuthority = (failure: string): boolean => NO_AUTHORITY.includes(failure)
