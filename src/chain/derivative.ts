// Accounts that have no key of their own: their parent acts for them through `Utility.as_derivative`.
import { hexToU8a, stringToU8a, u8aConcat } from '@polkadot/util'
import { blake2AsHex } from '@polkadot/util-crypto'
import type { Runtime } from '@subsquid/substrate-runtime'
import type { AccountId } from '../support/account'
import type { Amount } from '../support/token'
import { accountArg, type Call, call } from './calls'

/** The index at each step from the parent down, each below 65,536. */
export type AddressPath = readonly number[]

export const DERIVATIVE_SALT = stringToU8a('modlpy/utilisuba')

export function deriveAccount(parent: AccountId, path: AddressPath): AccountId {
  return path.reduce<AccountId>(
    (account, index) => blake2AsHex(u8aConcat(DERIVATIVE_SALT, hexToU8a(account), [index & 0xff, index >> 8])),
    parent,
  )
}

/** The parent's call that sends money from a derived account, which it may leave empty. */
export function derivedTransferCall(runtime: Runtime, path: AddressPath, to: AccountId, amount: Amount): Call {
  const { planck, assetId } = amount
  // Before `transfer_allow_death`, the same call was `transfer`.
  const native = runtime.hasCall('Balances.transfer_allow_death')
    ? 'Balances.transfer_allow_death'
    : 'Balances.transfer'
  const transfer =
    assetId === undefined
      ? call(runtime, native, accountArg(runtime, native, 0, to), planck)
      : call(runtime, 'Assets.transfer', assetId, accountArg(runtime, 'Assets.transfer', 1, to), planck)
  return path.reduceRight((inner, index) => call(runtime, 'Utility.as_derivative', index, inner), transfer)
}
