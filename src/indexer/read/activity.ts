import type { Activity } from '../addresses/rows'
import type { Block, Event } from '../requests'
import type { SeenInvoiceRecord } from './invoice-records'
import { decodeMovement, DUST_EVENT, isFollowedBy, isMovement, LOCK_EVENT, type Movement } from './movements'
import type { Seller } from './payments'
import { signerOf } from './trace'

/** What reached and left invoices' addresses in a block, whose invoice records are given. */
export function readActivity(block: Block, records: SeenInvoiceRecord[], seller: Seller): Activity {
  const { watched, payers, assets } = seller
  const when = { height: block.header.height, time: block.header.timestamp ?? 0 }
  const activity: Activity = { deposits: [], outflows: records.map(({ outflow }) => ({ ...outflow, ...when })) }

  function isSpendable(event: Event, { assetId, to, reserved }: Movement): boolean {
    if (assetId !== undefined) return assets.some((asset) => asset.assetId === assetId)
    return !reserved && !(event.name === 'Balances.Transfer' && isFollowedBy(LOCK_EVENT, to, event, block))
  }

  function isOwnDoing({ extrinsic }: Event, { from, to }: Movement): boolean {
    const signer = extrinsic && signerOf(extrinsic)
    return from === to || payers.some((payer) => payer === signer || payer === from)
  }

  for (const event of block.events) {
    if (!isMovement(event.name) || !watched.isNamedIn(event)) continue
    // Its extrinsic is missing only if the address joined after the block was filtered. The block is then read again.
    if (event.extrinsicIndex !== undefined && !event.extrinsic) continue
    const movement = decodeMovement(event)
    const { id, from, to, amount: planck, assetId } = movement
    if (planck === 0n) continue
    const seen = { id, ...when, extrinsicHash: event.extrinsic?.hash, amount: { planck, assetId } }
    if (event.name === DUST_EVENT && watched.has(from)) {
      activity.outflows.push({ ...seen, address: from, reason: 'burnt' })
    } else if (watched.has(to) && isSpendable(event, movement) && !isOwnDoing(event, movement)) {
      activity.deposits.push({ ...seen, address: to, from })
    }
  }
  return activity
}
