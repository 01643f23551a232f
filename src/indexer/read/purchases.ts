import type { Runtime } from '@subsquid/substrate-runtime'
import type { Orderable } from '../orderable'
import { type Protocol, readPurchase, type Remark } from '../../remark/remark'
import type { AccountId } from '../../support/account'
import type { Extrinsic } from '../fields'
import { decodeRemark } from './decode'
import { BATCHES, transferOf } from './dispatchers'
import type { TransferEvent } from './movements'
import { pairUp, type Role } from './pairing'
import { signerOf, type Step, traceExtrinsic } from './trace'

/** The successful remark beside a transfer, and the purchase that it spells. */
export interface Remarked {
  remark?: Uint8Array
  purchase?: Remark
}

interface Shop {
  treasury: AccountId
  protocol?: Protocol
  products: Orderable[]
  /** The assets whose transfers pair with a remark, as the chain's own token's do. */
  assetIds: number[]
}

/** The remarks beside an extrinsic's transfers to the treasury, by the index of each transfer's event. */
export function remarksByEvent(extrinsic: Extrinsic, shop: Shop): Map<number, Remarked> {
  if (!extrinsic.success) return new Map()
  try {
    const { root, exact } = traceExtrinsic(extrinsic)
    // Misplaced outcomes could pass off another's payout as a transfer call's, so then only the signer's money counts.
    const trusted = remarksWithin(root, extrinsic.block._runtime, shop).filter(
      ([{ from }]) => exact || from === signerOf(extrinsic),
    )
    return new Map(trusted.map(([{ index }, remarked]) => [index, remarked]))
  } catch {
    // A stranger's extrinsic must not stop the index. Its payments are still listed, as unclaimed.
    return new Map()
  }
}

function remarksWithin(step: Step, runtime: Runtime, shop: Shop): [TransferEvent, Remarked][] {
  const found = step.inner.flatMap((inner) => remarksWithin(inner, runtime, shop))
  if (!BATCHES.includes(step.name)) return found

  const actions = shop.products.map(({ action }) => action)
  const items = step.inner.map((item) => {
    const remark = decodeRemark(runtime, item)
    return { item, remark, purchase: remark && shop.protocol && readPurchase(remark, shop.protocol, actions) }
  })
  // Failed calls take part, so that a failed transfer keeps its remark from the next one.
  const pairs = pairUp(items, ({ item, remark, purchase }): Role => {
    if (remark) return purchase && item.ok ? 'remark' : 'note'
    const asked = transferOf(item)
    if (!asked || (asked.assetId !== undefined && !shop.assetIds.includes(asked.assetId))) return undefined
    const payee = item.transfer?.to ?? asked.to ?? shop.treasury
    return payee === shop.treasury ? 'transfer' : undefined
  })
  for (const { transfer: paid, remark: beside } of pairs) {
    const { item, ...remarked } = beside
    if (paid.item.transfer && item.ok) found.push([paid.item.transfer, remarked])
  }
  return found
}
