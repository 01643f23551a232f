import type { ApiPromise } from '@polkadot/api'
import type { SubmittableExtrinsic } from '@polkadot/api/types'
import { bnToU8a, u8aConcat, u8aToBigInt, u8aToHex } from '@polkadot/util'
import type { AccountId } from '../support/account'
import { copyOf } from './transaction'

const U128_BYTES = 16
/** The chain's own token, as Asset Hub's pools name it. */
const NATIVE = { parents: 1, interior: 'Here' }

/** The XCM location by which pools and fees name an asset. */
export function locationOf(api: ApiPromise, assetId: number): object {
  const [pallet] = api.tx.assets!.transferKeepAlive!.callIndex
  return { parents: 0, interior: { X2: [{ PalletInstance: pallet }, { GeneralIndex: assetId }] } }
}

/** Calls a runtime API whose answer ends in a u128, unless it is `None`. */
async function askAmount(api: ApiPromise, method: string, ...input: Uint8Array[]): Promise<bigint | undefined> {
  const answer = (await api.rpc.state.call(method, u8aToHex(u8aConcat(...input)))).toU8a(true)
  return answer.length < U128_BYTES ? undefined : u8aToBigInt(answer.subarray(-U128_BYTES))
}

export interface Signatory {
  address: AccountId
  nonce: number
}

/** The fee in the chain's own token. `paymentInfo` would lay the transaction out with the dapp's registry. */
export async function feeOf(
  api: ApiPromise,
  tx: SubmittableExtrinsic<'promise'>,
  { address, nonce }: Signatory,
  assetId?: object,
): Promise<bigint> {
  const { genesisHash, runtimeVersion } = api
  // Any mortal era has the same length.
  const era = api.registry.createType('ExtrinsicEra', { current: 1, period: 64 })
  const signing = { nonce, era, assetId, blockHash: genesisHash, genesisHash, runtimeVersion }
  const bytes = copyOf(tx).signFake(address, signing).toU8a()
  return (await askAmount(api, 'TransactionPaymentApi_query_info', bytes, bnToU8a(bytes.length, { bitLength: 32 })))!
}

/** The fee in an asset, at its pool's price. Undefined where the chain cannot take a fee in it. */
export async function feeInAsset(
  api: ApiPromise,
  tx: SubmittableExtrinsic<'promise'>,
  payer: Signatory,
  assetId: number,
): Promise<bigint | undefined> {
  if (!api.query.assetConversion || !tx.registry.signedExtensions.includes('ChargeAssetTxPayment')) return undefined
  const location = locationOf(api, assetId)
  const pair = [location, NATIVE].map((each) => api.registry.createType('MultiLocation', each).toU8a())
  const wanted = bnToU8a(await feeOf(api, tx, payer, location), { bitLength: 128 })
  const withPoolFee = Uint8Array.of(1)
  return askAmount(api, 'AssetConversionApi_quote_price_tokens_for_exact_tokens', ...pair, wanted, withPoolFee)
}
