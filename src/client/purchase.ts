import type { ApiPromise } from '@polkadot/api'
import type { SubmittableExtrinsic } from '@polkadot/api/types'
import { stringToHex, stringToU8a } from '@polkadot/util'
import { randomAsHex } from '@polkadot/util-crypto'
import { formatRemark, readPurchase, type Remark } from '../remark/remark'
import { formatAccount, parseAccount } from '../support/account'
import { type Asset, assetNamed, type SellerConfig } from './config'
import { SellerError } from './errors'
import type { Item } from './quote'
import { locationOf } from './fees'
import { toTransaction } from './transaction'

export type Wanted = Item & {
  /** Who gets the item: SS58 with any prefix, or hex. */
  target: string
  /** The order's id; random unless given. A payment that repeats one starts no order and is not refunded. */
  opId?: string
}

export interface Purchase {
  /** The transfer and the remark in one `batchAll`, to be signed and sent. Its `era` defaults to `signatureLifetime`. */
  tx: SubmittableExtrinsic<'promise'>
  opId: string
  remark: string
  /** What `tx` pays, in the smallest unit of its token. */
  amount: bigint
  /** Its token; undefined for the chain's own. */
  asset?: Asset
  /** Whom it pays. */
  treasury: string
}

/** The remark for a purchase. Refuses one that the seller would not read back, since that is not refunded. */
export function purchaseRemark(config: SellerConfig, wanted: Wanted): { opId: string; remark: string } {
  const target = parseAccount(wanted.target.trim())
  if (!target) throw new SellerError('BAD_USER_INPUT', 'The target must be an SS58 address, or 32 bytes in hex.')
  const token = assetNamed(config, wanted.token)?.name ?? config.sellerToken.name
  if (token === null) throw new SellerError('SERVICE_UNAVAILABLE', 'The seller has not started yet.')

  const fields: Remark = {
    protName: config.remarkProtName,
    version: config.remarkProtVersion,
    destination: config.remarkDestination,
    action: wanted.domain === undefined ? 'NRG_GEN' : 'DMN_REG',
    opId: wanted.opId ?? randomAsHex(16).slice(2),
    target: formatAccount(target, config.domainHostChainPrefix),
    item: wanted.domain?.trim() ?? String(wanted.energy),
    token,
  }
  const remark = formatRemark(fields)
  const read = readPurchase(stringToU8a(remark), fields, [fields.action])
  if (read?.opId !== fields.opId || read.item !== fields.item) {
    throw new SellerError(
      'BAD_USER_INPUT',
      'An opId is 1 to 128 printable ASCII characters, a remark at most 1,024 bytes, and no field may hold "::" or end in ":".',
    )
  }
  return { opId: fields.opId, remark }
}

/** Builds the call that pays `amount`, without asking for a quote. */
export function buildPurchase(api: ApiPromise, config: SellerConfig, wanted: Wanted & { amount: bigint }): Purchase {
  if (config.sellerChainGenesisHash === null) {
    throw new SellerError('SERVICE_UNAVAILABLE', 'The seller has not started yet.')
  }
  // The treasury's address is valid on every chain, and nobody would see a payment on another.
  if (api.genesisHash.toHex() !== config.sellerChainGenesisHash) {
    throw new SellerError('WRONG_CHAIN', `The node is on another chain. Connect to a node of ${config.sellerChain}.`)
  }
  const { opId, remark } = purchaseRemark(config, wanted)
  const asset = assetNamed(config, wanted.token)
  const payment = { treasury: config.sellerTreasuryAccount, amount: wanted.amount, asset, remark }
  return { tx: toPurchaseCall(api, payment), opId, ...payment }
}

/** A purchase, or with no remark a plain transfer, as pays an invoice. */
export type Payment = Pick<Purchase, 'treasury' | 'amount'> & { remark?: string; asset?: Pick<Asset, 'assetId'> }

/** The ways in which a payment in an asset can differ. */
interface Manner {
  /** The fee is paid in the asset too. */
  feeInAsset?: boolean
  /** The payer keeps none of the asset, which `transfer_keep_alive` would refuse. */
  spendsAll?: boolean
}

/** A transfer and its remark, which succeed or fail together. */
export function toPurchaseCall(
  api: ApiPromise,
  { treasury, amount, asset, remark }: Payment,
  { feeInAsset, spendsAll }: Manner = {},
): Purchase['tx'] {
  const transfer = asset
    ? api.tx.assets![spendsAll ? 'transfer' : 'transferKeepAlive']!(asset.assetId, treasury, amount)
    : api.tx.balances!.transferKeepAlive!(treasury, amount)
  const call =
    remark === undefined ? transfer : api.tx.utility!.batchAll!([transfer, api.tx.system!.remark!(stringToHex(remark))])
  return toTransaction(api, call, asset && feeInAsset ? { assetId: locationOf(api, asset.assetId) } : {})
}
