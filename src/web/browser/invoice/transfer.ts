// An invoice's part of what needs @polkadot/api. It is loaded only when somebody pays through a wallet.
import type { ApiPromise } from '@polkadot/api'
import type { SubmittableExtrinsic } from '@polkadot/api/types'
import type { Option, Struct } from '@polkadot/types'
import type { AccountInfo } from '@polkadot/types/interfaces'
import { checkFunds } from '../../../client/funds'
import { toPurchaseCall } from '../../../client/purchase'
import type { PayMethod, PayTo } from '../../invoice/data'
import { networkName } from '../format'
import { site } from '../site'

/** A plain transfer that the account can afford. With too little of the chain's own token, it pays the fee in the asset. */
export async function transferOf(
  api: ApiPromise,
  { address, genesisHash }: PayTo,
  { token, assetId, decimals }: PayMethod,
  amount: bigint,
  from: string,
): Promise<SubmittableExtrinsic<'promise'>> {
  // The address is valid on every chain, and nobody would see a payment on another.
  if (api.genesisHash.toHex() !== genesisHash) {
    throw new Error(`This page’s node is not on ${networkName(site.chain!)}. Send from your wallet’s own screen.`)
  }
  const asset = assetId === undefined ? undefined : { name: token, decimal: decimals, assetId }
  const payment = { treasury: address, amount, asset }
  return (await checkFunds(api, { ...payment, tx: toPurchaseCall(api, payment) }, from)).tx
}

export async function balanceAt(
  api: ApiPromise,
  blockHash: string,
  address: string,
  assetId?: number,
): Promise<bigint> {
  const { query } = await api.at(blockHash)
  if (assetId === undefined) return (await query.system!.account!<AccountInfo>(address)).data.free.toBigInt()
  const account = await query.assets!.account!<Option<Struct>>(assetId, address)
  return BigInt(account.unwrapOr(undefined)?.get('balance')?.toString() ?? 0)
}
