import type { AccountId } from '../../support/account'
import type { Token } from '../locations'
import { giveAsset, holdingOf, reducibleAsset, takeAsset } from './assets'
import { give, readAccount, spendable, take } from './balances'
import { ensure, type Execution } from './execution'

// Pools, fees and XCM treat the chain's own token and the assets alike. Their money moves in two halves, with no transfer.

export function balanceOf(run: Execution, token: Token, who: AccountId): bigint {
  return token === 'native' ? readAccount(run, who).free : (holdingOf(run, token, who)?.balance ?? 0n)
}

export function withdrawToken(run: Execution, token: Token, who: AccountId, asked: bigint, keepAlive = true): void {
  const most = token === 'native' ? spendable(run, who, true) : reducibleAsset(run, token, who, true)
  ensure(!keepAlive || asked <= most, 'Token.NotExpendable')
  if (token === 'native') {
    take(run, who, asked)
    run.emit('Balances.Withdraw', { who, amount: asked })
  } else {
    run.emit('Assets.Withdrawn', { assetId: token, who, amount: takeAsset(run, token, who, asked, keepAlive) })
  }
}

export function depositToken(run: Execution, token: Token, who: AccountId, amount: bigint): void {
  if (token === 'native') {
    give(run, who, amount)
    run.emit('Balances.Deposit', { who, amount })
  } else {
    giveAsset(run, token, who, amount)
    run.emit('Assets.Deposited', { assetId: token, who, amount })
  }
}
