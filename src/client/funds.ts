import type { ApiPromise } from '@polkadot/api'
import type { AccountInfo } from '@polkadot/types/interfaces'
import { bnToU8a, u8aConcat, u8aToBigInt, u8aToHex } from '@polkadot/util'
import { type AccountId, parseAccount } from '../support/account'
import { formatAmount } from '../support/amount'
import { SellerError } from './errors'
import type { Purchase } from './purchase'
import { copyOf } from './transaction'

/** The `cause` of an `INSUFFICIENT_FUNDS` error, in seller planck. */
export interface Shortfall {
  /** How much more the account needs. */
  missing: bigint
  /** How much of its free balance a lock holds. */
  locked: bigint
}

/** The runtime's answer ends in the fee, as a u128. */
const FEE_BYTES = 16

const max = (...values: bigint[]): bigint => values.reduce((a, b) => (a > b ? a : b))

/** `paymentInfo` would lay the transaction out with the dapp's registry. */
async function feeOf(api: ApiPromise, { tx }: Purchase, payer: AccountId, { nonce }: AccountInfo): Promise<bigint> {
  const { genesisHash, runtimeVersion } = api
  // Any mortal era has the same length.
  const era = api.registry.createType('ExtrinsicEra', { current: 1, period: 64 })
  const signing = { nonce, era, blockHash: genesisHash, genesisHash, runtimeVersion }
  const bytes = copyOf(tx).signFake(payer, signing).toU8a()
  const input = u8aToHex(u8aConcat(bytes, bnToU8a(bytes.length, { bitLength: 32 })))
  const info = await api.rpc.state.call('TransactionPaymentApi_query_info', input)
  return u8aToBigInt(info.toU8a(true).subarray(-FEE_BYTES))
}

/** Fails with `INSUFFICIENT_FUNDS` unless the account can pay the price and the fee, and keep what it must keep. */
export async function checkFunds(api: ApiPromise, purchase: Purchase, address: string): Promise<void> {
  const payer = parseAccount(address.trim())
  if (!payer) throw new SellerError('BAD_USER_INPUT', 'The payer must be an SS58 address, or 32 bytes in hex.')
  const account = await api.query.system!.account!<AccountInfo>(payer)
  const fee = await feeOf(api, purchase, payer, account)

  const balance = (part: string): bigint => BigInt(account.data.get(part)?.toString() ?? 0)
  // What is reserved counts towards `frozen`. In older runtimes, which have the other two, it does not.
  const locked = max(0n, balance('frozen') - balance('reserved'), balance('miscFrozen'), balance('feeFrozen'))
  const minimum = BigInt(api.consts.balances!.existentialDeposit!.toString())
  const missing = purchase.amount + fee + max(minimum, locked) - balance('free')
  if (missing <= 0n) return

  const [[decimals = 0], [symbol]] = [api.registry.chainDecimals, api.registry.chainTokens]
  const tokens = (planck: bigint): string => `${formatAmount(planck, decimals)} ${symbol}`
  const needs = `This account needs ${tokens(missing)} more`
  const message =
    locked > minimum
      ? `${needs} for the price and the fee, because ${tokens(locked)} of its balance is locked, as by a vote or vesting.`
      : `${needs}, for the price, the fee and the chain’s minimum balance.`
  throw new SellerError('INSUFFICIENT_FUNDS', message, { cause: { missing, locked } satisfies Shortfall })
}
