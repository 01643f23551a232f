import type { AccountId } from '../../support/account'
import type { Activity } from '../addresses/rows'
import type { Block, Event } from '../fields'
import type { SeenInvoiceRecord } from './invoice-records'
import { decodeMovement, DUST_EVENT, isFollowedBy, isMovement, type Movement, names } from './movements'
import { FEE_WITHDRAWALS, LOCK_EVENT, TRANSFER_EVENTS } from './movements'
import type { Seller } from './seller'
import { signerOf } from './trace'

/** What reached and left invoices' addresses in a block, whose invoice records are given. */
export function readActivity(block: Block, records: SeenInvoiceRecord[], seller: Seller): Activity {
  const { watched, payers } = seller
  const when = { height: block.header.height, time: block.header.timestamp ?? 0 }
  const activity: Activity = { deposits: [], outflows: records.map(({ outflow }) => ({ ...outflow, ...when })) }

  function isSpendable(event: Event, { assetId, to, reserved }: Movement): boolean {
    // Any asset, since an invoice may take one that only a twin watches, or that has since left the settings.
    if (assetId !== undefined) return true
    return !reserved && !(event.name === 'Balances.Transfer' && isFollowedBy(LOCK_EVENT, to, event, block))
  }

  /** An archive is asked only for a transfer's extrinsic. Any other's signer shows in the withdrawal of its fee. */
  function isPayers({ name, extrinsic, extrinsicIndex }: Event, payer: AccountId): boolean {
    if (extrinsicIndex === undefined) return false
    if (extrinsic && TRANSFER_EVENTS.includes(name)) return signerOf(extrinsic) === payer
    return block.events.some(
      (each) => each.extrinsicIndex === extrinsicIndex && FEE_WITHDRAWALS.includes(each.name) && names(payer, each),
    )
  }

  const isOwnDoing = (event: Event, { from }: Movement): boolean =>
    payers.some((payer) => payer === from || isPayers(event, payer))

  for (const event of block.events) {
    if (!isMovement(event.name) || !watched.isNamedIn(event)) continue
    const isTransfer = TRANSFER_EVENTS.includes(event.name)
    // Its extrinsic is missing only if the address joined after the block was filtered. The block is then read again.
    if (isTransfer && event.extrinsicIndex !== undefined && !event.extrinsic) continue
    const movement = decodeMovement(event)
    const { id, from, to, amount: planck, assetId } = movement
    if (planck === 0n) continue
    const seen = {
      id,
      ...when,
      extrinsicHash: isTransfer ? event.extrinsic?.hash : undefined,
      amount: { planck, assetId },
    }
    if (event.name === DUST_EVENT && watched.has(from)) {
      activity.outflows.push({ ...seen, address: from, reason: 'burnt' })
    } else if (watched.has(to) && from !== to) {
      const barred = !isSpendable(event, movement) ? 'Locked' : isOwnDoing(event, movement) ? 'OwnKey' : undefined
      activity.deposits.push({ ...seen, address: to, from, barred })
    }
  }
  return activity
}
