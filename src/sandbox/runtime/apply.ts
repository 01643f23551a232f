import { readAccount, spendable, withdraw, writeAccount } from './balances'
import { dispatch } from './dispatch'
import type { Execution } from './execution'
import type { Weight } from './schema'
import type { Transaction } from './transaction'
import { feeOf } from './weights'

export function dispatchInfo(weight: Weight, kind = 'Normal', pays = true): unknown {
  return { weight, class: { __kind: kind }, paysFee: { __kind: pays ? 'Yes' : 'No' } }
}

function chargeOf(run: Execution, { weight, bytes, tip }: Transaction): bigint {
  return feeOf(run.runtime, weight, bytes.length) + tip
}

export function canPay(run: Execution, tx: Transaction): boolean {
  return chargeOf(run, tx) <= spendable(run, tx.signer, true)
}

/** Charges and runs a valid transaction. Fees are burned. */
export function applyTransaction(run: Execution, tx: Transaction): void {
  const { signer: who, tip } = tx
  const charged = chargeOf(run, tx)
  writeAccount(run, who, { nonce: tx.nonce + 1 })
  withdraw(run, who, charged)
  const error = dispatch(run, { signer: who }, tx.call)

  // The sudo key gets its fee back, but only for a call that is not wrapped in another.
  const pays = error !== undefined || tx.call.__kind !== 'Sudo'
  if (!pays) {
    writeAccount(run, who, { free: readAccount(run, who).free + charged - tip })
    run.emit('Balances.Deposit', { who, amount: charged - tip })
  }
  run.emit('TransactionPayment.TransactionFeePaid', { who, actualFee: pays ? charged : tip, tip })
  const info = dispatchInfo(tx.weight, 'Normal', pays)
  if (error) run.emit('System.ExtrinsicFailed', { dispatchError: run.schema.error(error), dispatchInfo: info })
  else run.emit('System.ExtrinsicSuccess', { dispatchInfo: info })
}
