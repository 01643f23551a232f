import type { AccountId } from '../../support/account'
import { toHex } from '../bytes'
import { locationOf, type Token, tokenAt } from '../locations'
import { readAccount, withdraw, writeAccount } from './balances'
import { type Execution, refuse } from './execution'
import { amountIn, amountOut, swapCredit } from './pools'
import { balanceOf, depositToken, withdrawToken } from './tokens'
import type { Transaction } from './transaction'

/** Where Asset Hub's fees go. The other chains burn them. */
export const FEE_POT: AccountId = toHex(Buffer.concat([Buffer.from('modlPotStake')], 32))

/** What was taken before the call ran: `amount` of `token`, which bought `native`. */
export interface Charge {
  token: Token
  amount: bigint
  native: bigint
}

/** Takes the most that the transaction can cost, in the token that it names. Refuses if the signer cannot pay. */
export function chargeFee(run: Execution, { signer, feeAsset }: Transaction, native: bigint): Charge {
  const token = feeAsset ? (tokenAt(feeAsset) ?? refuse('AssetConversion.PoolNotFound')) : 'native'
  if (token === 'native') {
    withdraw(run, signer, native)
    return { token, amount: native, native }
  }
  const amount = amountIn(run, token, 'native', native)
  withdrawToken(run, token, signer, amount)
  swapCredit(run, [
    [token, amount],
    ['native', native],
  ])
  return { token, amount, native }
}

/** Gives back what was charged beyond `due`, and tells what was paid. */
export function settleFee(
  run: Execution,
  { signer: who, tip, feeAsset }: Transaction,
  charge: Charge,
  due: bigint,
): void {
  const excess = charge.native - due
  const refund = excess > 0n ? refundFee(run, who, charge.token, excess) : 0n
  const kept = refund > 0n ? due : charge.native
  if (run.schema.assetHub && kept > 0n) depositToken(run, 'native', FEE_POT, kept)
  if (!feeAsset) return run.emit('TransactionPayment.TransactionFeePaid', { who, actualFee: due, tip })
  const assetId = locationOf(charge.token)
  run.emit('AssetTxPayment.AssetTxFeePaid', { who, actualFee: charge.amount - refund, tip, assetId })
}

/** Returns how much of the token went back. On Asset Hub that is nothing if the call emptied the account. */
function refundFee(run: Execution, who: AccountId, token: Token, native: bigint): bigint {
  if (run.schema.assetHub && balanceOf(run, token, who) === 0n) return 0n
  if (token === 'native') {
    writeAccount(run, who, { free: readAccount(run, who).free + native })
    run.emit('Balances.Deposit', { who, amount: native })
    return native
  }
  const amount = amountOut(run, 'native', token, native)
  if (amount === 0n) return 0n
  const refused = run.attempt(() => {
    depositToken(run, token, who, amount)
    swapCredit(run, [
      ['native', native],
      [token, amount],
    ])
  })
  return refused ? 0n : amount
}
