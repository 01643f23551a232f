// Which events and extrinsics concern the seller, whichever source the blocks come from.
import type * as sdk from '@subsquid/substrate-processor'
import { calls, events } from '../types'
import { isTransferOf } from './read/decode'
import { BATCHES, MARKERS } from './read/dispatchers'
import type { Seller } from './read/payments'
import { signerOf } from './read/trace'
import type { BlockData } from './sdk/block'

export const FIELDS = {
  block: { timestamp: true },
  extrinsic: { hash: true, signature: true, success: true },
  call: { name: true, args: true },
  event: { name: true, args: true },
} as const

export type Block = sdk.Block<typeof FIELDS>
export type Extrinsic = sdk.Extrinsic<typeof FIELDS>
export type Event = sdk.Event<typeof FIELDS>

/** The events by which money can reach the treasury. */
const PAYMENT_EVENTS: string[] = [events.balances.transfer.name]

/** Whether the readers need events of this name. */
export function isWantedEvent(name: string): boolean {
  return PAYMENT_EVENTS.includes(name) || MARKERS.has(name)
}

export function paysTreasury(event: BlockData['events'][number], { treasury }: Pick<Seller, 'treasury'>): boolean {
  return isTransferOf(treasury, event)
}

/** The indexes of the extrinsics that pay the treasury or are signed by a payer; undefined for a payment by none. */
export function extrinsicsOfOurs(block: Partial<BlockData>, seller: Seller): (number | undefined)[] {
  const indexes: (number | undefined)[] = []
  for (const event of block.events ?? []) {
    if (paysTreasury(event, seller)) indexes.push(event.extrinsicIndex ?? undefined)
  }
  for (const extrinsic of block.extrinsics ?? []) {
    const signer = signerOf(extrinsic)
    if (signer && seller.payers.includes(signer)) indexes.push(extrinsic.index)
  }
  return indexes
}

/**
 * Asks for every transfer, the outermost call of each extrinsic that may hold a purchase or a record, and the events
 * that say how its inner calls ended. An archive cannot filter by account, so these match strangers' too.
 */
export function addRequests(processor: sdk.SubstrateBatchProcessor): sdk.SubstrateBatchProcessor<typeof FIELDS> {
  const remarks = [calls.system.remark.name, calls.system.remarkWithEvent.name]
  return processor
    .addEvent({ name: PAYMENT_EVENTS, extrinsic: true, stack: true })
    .addEvent({ name: [...MARKERS] })
    .addCall({ name: [...BATCHES, ...remarks], extrinsic: true })
    .setFields(FIELDS)
}
