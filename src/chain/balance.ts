import type { AccountId } from '../support/account'
import type { ChainState } from './chain'

interface AccountInfo {
  nonce: number
  providers: number
  consumers: number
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
  /** What can be sent if the account may be left empty. Whatever depends on it, such as a token, keeps the deposit there. */
  expendable: bigint
}

export function existentialDeposit(state: ChainState): bigint {
  return BigInt(state.runtime.getConstant('Balances.ExistentialDeposit'))
}

export async function readAccount(state: ChainState, account: AccountId): Promise<AccountState> {
  const { nonce, providers, consumers, data } = await state.read<AccountInfo>('System.Account', account)
  // What is reserved counts towards `frozen`, and did not towards the two older locks.
  const floors = [(data.frozen ?? 0n) - data.reserved, data.miscFrozen, data.feeFrozen]
  const above = (least: bigint): bigint => {
    const floor = floors.reduce<bigint>((most, each = 0n) => (each > most ? each : most), least)
    return data.free > floor ? data.free - floor : 0n
  }
  const mayEnd = consumers === 0 || providers > 1
  return {
    exists: providers > 0 || nonce > 0,
    nonce: Number(nonce),
    free: data.free,
    total: data.free + data.reserved,
    spendable: above(existentialDeposit(state)),
    expendable: above(mayEnd ? 0n : existentialDeposit(state)),
  }
}
