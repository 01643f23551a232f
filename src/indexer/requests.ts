// Which events and extrinsics concern the seller, whichever source the blocks come from.
import type * as sdk from '@subsquid/substrate-processor'
import { calls } from '../types'
import { FIELDS } from './fields'
import { BATCHES, MARKERS } from './read/dispatchers'
import { isMovement, LOCK_EVENT, names, OTHER_MOVEMENTS, SWAP_EVENT, TRANSFER_EVENTS } from './read/movements'
import type { Seller } from './read/seller'
import { signerOf } from './read/trace'
import type { BlockData } from './sdk/block'

/** A source awaits this once it knows that blocks up to `height` exist, and before it looks at what they hold. */
export type BeforeFiltering = (height?: number) => Promise<void>

/** Whether the readers need events of this name. */
export function isWantedEvent(name: string): boolean {
  return isMovement(name) || MARKERS.has(name) || name === LOCK_EVENT || name === SWAP_EVENT
}

/** Whether an event changes the balance of the treasury or of a watched address. */
export function changesOurs(event: BlockData['events'][number], seller: Pick<Seller, 'treasury' | 'watched'>): boolean {
  return isMovement(event.name) && (names(seller.treasury, event) || seller.watched.isNamedIn(event))
}

/**
 * The indexes of the extrinsics that transfer to or from the treasury or a watched address, or are signed by a payer.
 * There is an undefined for each other change of those balances, which needs no extrinsic to be read.
 */
export function extrinsicsOfOurs(block: Partial<BlockData>, seller: Seller): (number | undefined)[] {
  const indexes: (number | undefined)[] = []
  for (const event of block.events ?? []) {
    if (!changesOurs(event, seller)) continue
    indexes.push(TRANSFER_EVENTS.includes(event.name) ? (event.extrinsicIndex ?? undefined) : undefined)
  }
  for (const extrinsic of block.extrinsics ?? []) {
    const signer = signerOf(extrinsic)
    if (signer && seller.payers.includes(signer)) indexes.push(extrinsic.index)
  }
  return indexes
}

/**
 * Asks for every movement of money, the outermost call of each extrinsic that may hold a purchase or a record, and the events
 * that say how its inner calls ended. An archive cannot filter by account, so these match strangers' too.
 */
export function addRequests(processor: sdk.SubstrateBatchProcessor): sdk.SubstrateBatchProcessor<typeof FIELDS> {
  const remarks = [calls.system.remark.name, calls.system.remarkWithEvent.name]
  return processor
    .addEvent({ name: TRANSFER_EVENTS, extrinsic: true, stack: true })
    .addEvent({ name: [...MARKERS, ...OTHER_MOVEMENTS, LOCK_EVENT, SWAP_EVENT] })
    .addCall({ name: [...BATCHES, ...remarks], extrinsic: true })
    .setFields(FIELDS)
}
