import type { Runtime } from '@subsquid/substrate-runtime'
import type { Retirements } from '../../config/settings'
import type { Product } from '../../products/product'
import { type Protocol, readPurchase, type Remark } from '../../remark/remark'
import type { AccountId } from '../../support/account'
import type { Block, Extrinsic } from '../requests'
import { accountOf, decodeRemark, decodeTransfer, TRANSFER_EVENT, type TransferEvent } from './decode'
import { BATCHES, TRANSFER_CALLS } from './dispatchers'
import { pairUp, type Role } from './pairing'
import { signerOf, type Step, traceExtrinsic } from './trace'

/** Whose payments and records are read. */
export interface Seller {
  treasury: AccountId
  payers: AccountId[]
  retiredAt?: Retirements
  protocol: Protocol
  products: Product[]
}

export interface SeenPayment {
  transfer: TransferEvent
  extrinsicHash: string | undefined
  /** The successful remark beside the transfer, and the purchase that it spells. */
  remark?: Uint8Array
  purchase?: Remark
}

type Remarked = Pick<SeenPayment, 'remark' | 'purchase'>

/** Every transfer to the treasury in a block, in order. */
export function readPayments(block: Block, seller: Seller): SeenPayment[] {
  const read = new Map<Extrinsic, Map<number, Remarked>>()
  return block.events.flatMap((event) => {
    const transfer = event.name === TRANSFER_EVENT ? decodeTransfer(event) : undefined
    if (transfer?.to !== seller.treasury) return []
    const { extrinsic } = event
    if (extrinsic && !read.has(extrinsic)) read.set(extrinsic, remarksByEvent(extrinsic, seller))
    return { transfer, extrinsicHash: extrinsic?.hash, ...(extrinsic && read.get(extrinsic)?.get(event.index)) }
  })
}

function remarksByEvent(extrinsic: Extrinsic, seller: Seller): Map<number, Remarked> {
  if (!extrinsic.success) return new Map()
  try {
    const { root, exact } = traceExtrinsic(extrinsic)
    // Misplaced outcomes could pass off another's payout as a transfer call's, so then only the signer's money counts.
    const trusted = remarksWithin(root, extrinsic.block._runtime, seller).filter(
      ([{ from }]) => exact || from === signerOf(extrinsic),
    )
    return new Map(trusted.map(([{ index }, remarked]) => [index, remarked]))
  } catch {
    // A stranger's extrinsic must not stop the index. Its payments are still listed, as unclaimed.
    return new Map()
  }
}

function remarksWithin(step: Step, runtime: Runtime, seller: Seller): [TransferEvent, Remarked][] {
  const found = step.inner.flatMap((inner) => remarksWithin(inner, runtime, seller))
  if (!BATCHES.includes(step.name)) return found

  const actions = seller.products.map(({ action }) => action)
  const items = step.inner.map((item) => {
    const remark = decodeRemark(runtime, item)
    return { item, remark, purchase: remark && readPurchase(remark, seller.protocol, actions) }
  })
  // Failed calls take part, so that a failed transfer keeps its remark from the next one.
  const pairs = pairUp(items, ({ item, remark, purchase }): Role => {
    if (remark) return purchase && item.ok ? 'remark' : 'note'
    if (!TRANSFER_CALLS.includes(item.name)) return undefined
    const payee = item.transfer?.to ?? accountOf(item.args.dest) ?? seller.treasury
    return payee === seller.treasury ? 'transfer' : undefined
  })
  for (const { transfer: paid, remark: beside } of pairs) {
    const { item, ...remarked } = beside
    if (paid.item.transfer && item.ok) found.push([paid.item.transfer, remarked])
  }
  return found
}
