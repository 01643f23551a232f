import type { Remark } from '../../remark/remark'
import { Tally } from '../../support/token'
import type { Block, Event, Extrinsic } from '../fields'
import type { SeenInvoiceRecord } from './invoice-records'
import { decodeMovement, isFollowedBy, isMovement, type Movement, names } from './movements'
import { LOCK_EVENT, SWAP_EVENT, TRANSFER_EVENTS } from './movements'
import { type Remarked, remarksByEvent } from './purchases'
import type { Seller } from './seller'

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
   * `sweep` is an invoice's money, which has a record of its own.
   */
  kind: 'payment' | 'own' | 'unlisted' | 'sweep'
}

export function readFlows(
  block: Block,
  records: SeenInvoiceRecord[],
  { treasury, assets, depositsFrom }: Seller,
): Flow[] {
  const sweeps = new Set(records.map(({ sweep }) => sweep))
  /** By extrinsic: what has been withdrawn from the treasury, and so could come back. */
  const withdrawn = new Map<number | undefined, Tally>()

  function comesBack(event: Event, { assetId, amount }: Movement): boolean {
    const out = withdrawn.get(event.extrinsicIndex)
    if (event.extrinsicIndex === undefined || !out) return false
    if (isFollowedBy(SWAP_EVENT, treasury, event, block)) return true
    if (amount > out.of(assetId)) return false
    out.add({ planck: -amount, assetId })
    return true
  }

  return block.events.flatMap((event): Flow[] => {
    if (!isMovement(event.name) || !names(treasury, event)) return []
    const movement = decodeMovement(event)
    const { assetId, from, to, amount } = movement
    const asset = assets.find((each) => each.assetId === assetId)
    // An asset that is sent to its sender has an event, and moves nothing.
    if ((assetId !== undefined && !asset) || (from === to && event.name !== 'Balances.Transfer')) return []
    if (!to) {
      const out = withdrawn.get(event.extrinsicIndex) ?? new Tally()
      withdrawn.set(event.extrinsicIndex, out)
      out.add({ planck: amount, assetId })
    }
    if (to !== treasury || (!from && comesBack(event, movement))) return [{ event, movement, kind: 'own' }]
    if (sweeps.has(event.id)) return [{ event, movement, kind: 'sweep' }]
    const since = Math.max(asset?.listedFrom ?? 0, TRANSFER_EVENTS.includes(event.name) ? 0 : depositsFrom)
    return [{ event, movement, kind: block.header.height >= since ? 'payment' : 'unlisted' }]
  })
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
    if (!TRANSFER_EVENTS.includes(event.name)) {
      // An archive is not asked for its extrinsic, which is nobody's call to pay us.
      const barred = !movement.from ? 'NoSender' : movement.reserved ? 'Locked' : undefined
      return [{ movement, extrinsicHash: undefined, barred }]
    }
    const seen = { movement, extrinsicHash: event.extrinsic?.hash }
    if (movement.assetId !== undefined && !open.includes(movement.assetId)) {
      return [{ ...seen, remark: listing(event)?.remark, barred: 'AssetsNotOpen' }]
    }
    // Whatever seems to stand beside it: a hidden batch can make a vested transfer look like a failed call's.
    const locked = mayLock && movement.assetId === undefined && isFollowedBy(LOCK_EVENT, seller.treasury, event, block)
    return [locked ? { ...seen, barred: 'Locked' } : { ...seen, ...ordering(event) }]
  })
}
