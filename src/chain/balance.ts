import type { AccountId } from '../support/account'
import type { ChainState } from './chain'

interface AccountInfo {
  nonce: number
  providers: number
  data: { free: bigint; reserved: bigint; frozen?: bigint; miscFrozen?: bigint; feeFrozen?: bigint }
}

export interface AccountState {
  exists: boolean
  nonce: number
  free: bigint
  /** Free and reserved. */
  total: bigint
  /** What can be spent without touching a lock or the existential deposit. */
  spendable: bigint
}

export function existentialDeposit(state: ChainState): bigint {
  return BigInt(state.runtime.getConstant('Balances.ExistentialDeposit'))
}

export async function readAccount(state: ChainState, account: AccountId): Promise<AccountState> {
  const { nonce, providers, data } = await state.read<AccountInfo>('System.Account', account)
  // What is reserved counts towards `frozen`, and did not towards the two older locks.
  const floors = [(data.frozen ?? 0n) - data.reserved, data.miscFrozen, data.feeFrozen]
  const floor = floors.reduce<bigint>((most, each = 0n) => (each > most ? each : most), existentialDeposit(state))
  return {
    exists: providers > 0 || nonce > 0,
    nonce: Number(nonce),
    free: data.free,
    total: data.free + data.reserved,
    spendable: data.free > floor ? data.free - floor : 0n,
  }
}
