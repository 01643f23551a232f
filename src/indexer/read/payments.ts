import type { Retirements } from '../../config/settings'
import type { Product } from '../../products/product'
import type { Protocol, Remark } from '../../remark/remark'
import type { AccountId } from '../../support/account'
import type { Block, Event, Extrinsic } from '../requests'
import { decodeMovement, isMovement, LOCK_EVENT, type Movement, names } from './movements'
import { type Remarked, remarksByEvent } from './purchases'

export interface WatchedAsset {
  name: string
  assetId: number
  /** The first block whose payments in it are listed. */
  listedFrom: number
  /** The first block whose payments in it may start an order; none do unless given. */
  startBlock?: number
}

/** Whose payments and records are read. */
export interface Seller {
  treasury: AccountId
  payers: AccountId[]
  retiredAt?: Retirements
  protocol: Protocol
  products: Product[]
  assets: WatchedAsset[]
  /** The first block in which deposits are listed, and locked money is told from the rest. */
  depositsFrom: number
}

export interface SeenPayment {
  movement: Movement
  extrinsicHash: string | undefined
  /** The successful remark beside the transfer, and the purchase that it spells. */
  remark?: Uint8Array
  purchase?: Remark
  /** Why it can start no order, whatever stands beside it. */
  barred?: 'NoSender' | 'Locked' | 'AssetsNotOpen'
}

/** A change of the treasury's balance in a watched token. */
export interface Flow {
  event: Event
  movement: Movement
  /**
   * `own` is the treasury's own doing: what it sends, its fees and their refunds, and both legs of its swaps.
   * `unlisted` would be a payment, but is from before this index began to list its kind.
   */
  kind: 'payment' | 'own' | 'unlisted'
}

export function readFlows({ header, events }: Block, { treasury, assets, depositsFrom }: Seller): Flow[] {
  const ours = events.filter((event) => isMovement(event.name) && names(treasury, event))
  const moved = ours.map((event) => ({ event, movement: decodeMovement(event) }))
  // Only its owner can have money withdrawn from an account, so what is deposited in that extrinsic is coming back.
  const acting = new Set(moved.filter(({ movement }) => !movement.to).map(({ event }) => event.extrinsicIndex))

  return moved.flatMap(({ event, movement }): Flow[] => {
    const { assetId, from, to } = movement
    const asset = assets.find((each) => each.assetId === assetId)
    // An asset that is sent to its sender has an event, and moves nothing.
    if (assetId !== undefined && (!asset || from === to)) return []
    const returns = !from && event.extrinsicIndex !== undefined && acting.has(event.extrinsicIndex)
    if (to !== treasury || returns) return [{ event, movement, kind: 'own' }]
    const isListed = header.height >= Math.max(asset?.listedFrom ?? 0, from ? 0 : depositsFrom)
    return [{ event, movement, kind: isListed ? 'payment' : 'unlisted' }]
  })
}

function isLocked(transfer: Event, { events }: Block, treasury: AccountId): boolean {
  const next = events[events.indexOf(transfer) + 1]
  return next?.name === LOCK_EVENT && next.extrinsicIndex === transfer.extrinsicIndex && names(treasury, next)
}

/** The payments among a block's flows, each with what stood beside it. */
export function readPayments(block: Block, flows: Flow[], seller: Seller): SeenPayment[] {
  const { height } = block.header
  const open = seller.assets.filter(({ startBlock = Infinity }) => height >= startBlock).map(({ assetId }) => assetId)
  const watched = seller.assets.map(({ assetId }) => assetId)
  const mayLock = height >= seller.depositsFrom && block.events.some(({ name }) => name === LOCK_EVENT)
  const [ordering, listing] = [remarkReader(open), remarkReader(watched)]

  /** An asset that cannot pay for an order takes no remark from a transfer that can. */
  function remarkReader(assetIds: number[]): (event: Event) => Remarked | undefined {
    const read = new Map<Extrinsic, Map<number, Remarked>>()
    return ({ extrinsic, index }) => {
      if (extrinsic && !read.has(extrinsic)) read.set(extrinsic, remarksByEvent(extrinsic, { ...seller, assetIds }))
      return extrinsic && read.get(extrinsic)?.get(index)
    }
  }

  return flows.flatMap(({ event, movement, kind }): SeenPayment[] => {
    if (kind !== 'payment') return []
    // An archive is not asked for the extrinsic of a deposit, which is nobody's call to pay us.
    if (!movement.from) return [{ movement, extrinsicHash: undefined, barred: 'NoSender' }]
    const seen = { movement, extrinsicHash: event.extrinsic?.hash }
    if (movement.assetId !== undefined && !open.includes(movement.assetId)) {
      return [{ ...seen, remark: listing(event)?.remark, barred: 'AssetsNotOpen' }]
    }
    const remarked = ordering(event)
    const locked = !remarked && mayLock && movement.assetId === undefined && isLocked(event, block, seller.treasury)
    return [locked ? { ...seen, barred: 'Locked' } : { ...seen, ...remarked }]
  })
}
