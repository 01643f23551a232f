import { spendable, writeAccount } from './balances'
import { dispatch } from './dispatch'
import type { Execution } from './execution'
import { chargeFee, settleFee } from './fees'
import type { Weight } from './schema'
import type { Transaction } from './transaction'
import { feeOf, NO_WEIGHT, subtractWeights } from './weights'

export function dispatchInfo(weight: Weight, kind = 'Normal', pays = true): unknown {
  return { weight, class: { __kind: kind }, paysFee: { __kind: pays ? 'Yes' : 'No' } }
}

function chargeOf(run: Execution, { bytes, tip }: Transaction, weight: Weight): bigint {
  return feeOf(run.runtime, weight, bytes.length) + tip
}

export function canPay(run: Execution, tx: Transaction): boolean {
  const charge = chargeOf(run, tx, tx.weight)
  return tx.feeAsset ? run.allows(() => chargeFee(run, tx, charge)) : charge <= spendable(run, tx.signer, true)
}

/** Charges and runs a valid transaction. */
export function applyTransaction(run: Execution, tx: Transaction): void {
  writeAccount(run, tx.signer, { nonce: tx.nonce + 1 })
  const charge = chargeFee(run, tx, chargeOf(run, tx, tx.weight))
  run.unusedWeight = NO_WEIGHT
  const error = dispatch(run, { signer: tx.signer }, tx.call)

  const weight = run.schema.assetHub ? subtractWeights(tx.weight, run.unusedWeight) : tx.weight
  // The sudo key gets its fee back, but only for a call that is not wrapped in another.
  const pays = error !== undefined || tx.call.__kind !== 'Sudo'
  settleFee(run, tx, charge, pays ? chargeOf(run, tx, weight) : tx.tip)
  const info = dispatchInfo(weight, 'Normal', pays)
  if (error) run.emit('System.ExtrinsicFailed', { dispatchError: run.schema.error(error), dispatchInfo: info })
  else run.emit('System.ExtrinsicSuccess', { dispatchInfo: info })
}
