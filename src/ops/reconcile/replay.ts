import type { DataSource } from 'typeorm'
import { hasHost, type Settings } from '../../config/settings'
import { changesBetween, CLOSED, type Entry, withRecord, type Hold, type State, UNDECIDED } from '../../orders/entry'
import type { HostRecord } from '../../orders/host/block-records'
import { readRecords } from '../../orders/host/journal'
import { createLedger, type Ledger } from '../../orders/ledger'
import type { Desk } from '../../orders/reports/desk'
import { applySellerRecords } from '../../orders/seller/records'
import type { Logger } from '../../support/log'
import type { Position } from './copy'

/** What the database says of an open payment. It may have been changed by hand, so any column may be null. */
interface Stored {
  id: string
  state: State
  hold_reason: Hold | null
  refund_request: Entry['refundRequest'] | null
  refund_to: Entry['refundTo'] | null
  price: string | null
  validated_at_block: number | null
  validated_at_time: Date | null
  validated_at_head: boolean | null
  error_status: string | null
  error_detail: string | null
  decided_at_block: number | null
  decided_at_hash: string | null
  decided_at_time: Date | null
}

const SIGNER_HOLDS: Hold[] = ['InsufficientFunds', 'NotPermitted']
const TRANSFER_HOLDS: Hold[] = [...SIGNER_HOLDS, 'AssetFrozen', 'ReceiverNotReady']
const HOST_HOLDS: Hold[] = ['HostStalled', 'HistoryUnavailable', 'DeliveryUnproven', ...SIGNER_HOLDS]

/** The holds that settlement may decide on in each state. `RefundFailed` is not one: the seller chain shows it. */
const HOLDS: Partial<Record<State, Hold[]>> = {
  Received: HOST_HOLDS,
  Accepted: HOST_HOLDS,
  // A forced refund goes from here straight to the payer.
  Declined: [...HOST_HOLDS, ...TRANSFER_HOLDS],
  Delivered: SIGNER_HOLDS,
  // For the return of its excess.
  Completed: TRANSFER_HOLDS,
  Rejected: [...TRANSFER_HOLDS, 'RefundTooSmall', 'RefundTooLarge'],
}

function opinionIn(stored: Stored): Pick<Entry, 'price' | 'validated' | 'error'> {
  const { price, validated_at_block: height, validated_at_time: time, error_status: status } = stored
  return {
    price: price !== null && /^\d+$/.test(price) ? BigInt(price) : undefined,
    validated: height !== null && time ? { height, time: +time, atHead: !!stored.validated_at_head } : undefined,
    error:
      status === null || stored.state === 'Accepted' ? undefined : { status, detail: stored.error_detail ?? undefined },
  }
}

/**
 * Moves a payment that the seller chain leaves open as far as the database says, where that is possible. A verdict
 * needs the host chain's word. An opinion is on no chain, and is taken as given; so is being behind the host chain.
 */
function advance(entry: Entry, stored: Stored, verdict: HostRecord | undefined, hostIsKnown: boolean): Entry {
  const { state, decided_at_block: height, decided_at_hash: hash, decided_at_time: time } = stored
  if (entry.state === 'Rejected' || entry.state === 'Completed') return entry
  if (state === 'Delivered' || state === 'Rejected') {
    if (verdict) {
      const decided = verdict.record.outcome === 'delivered' ? 'Delivered' : 'Rejected'
      return withRecord(entry, { ...verdict.record, decided: verdict.block }, decided)
    }
    if (hostIsKnown || height === null || !hash || !time || (state === 'Delivered' && !entry.order)) return entry
    return withRecord(entry, { ...opinionIn(stored), decided: { height, hash, time: +time } }, state)
  }
  const possible = entry.order
    ? state === 'Accepted' || state === 'Declined'
    : state === 'Declined' && stored.refund_request
  return possible ? { ...entry, ...opinionIn(stored), state } : entry
}

function expect(entry: Entry, stored: Stored, verdict: HostRecord | undefined, hostIsKnown: boolean): Entry {
  const next = advance(entry, stored, verdict, hostIsKnown)
  const mayBeAsked = next.state === 'Declined' || (next.state !== 'Unclaimed' && !UNDECIDED.includes(next.state))
  const refundRequest = (mayBeAsked && next.state !== 'Completed' && stored.refund_request) || entry.refundRequest
  const refundTo = (mayBeAsked && stored.refund_to) || next.refundTo
  const askedAgain = stored.refund_request !== null || next.state === 'Completed'
  if (next.hold === 'RefundFailed' && (!askedAgain || stored.hold_reason === 'RefundFailed')) {
    return { ...next, refundRequest, refundTo }
  }
  const hold = HOLDS[next.state]?.find((each) => each === stored.hold_reason)
  return { ...next, refundRequest, refundTo, hold, refundError: undefined }
}

async function replayOpen(scratch: DataSource, ledger: Ledger, height: number, knownSince: number): Promise<void> {
  const rows = await scratch.query<Stored[]>(
    `SELECT s.* FROM stored.payment s JOIN payment p USING (id)
      WHERE p.state <> ALL($1) AND (s.state <> 'Unclaimed' OR p.state <> 'Unclaimed')
         OR p.state = 'Completed' AND coalesce(s.hold_reason, p.hold_reason) IS NOT NULL`,
    [CLOSED],
  )
  const stored = new Map(rows.map((row) => [row.id, row]))
  const ids = [...stored.keys()]
  const entries = await ledger.load(scratch.manager, height, 'p.id = ANY($2)', [ids])
  const records = await readRecords(scratch.manager, ids)
  const expected = entries.map((entry) => {
    const verdict = records.get(entry.id)?.find(({ result }) => result === 'done')
    return expect(entry, stored.get(entry.id) as Stored, verdict, entry.paidAt >= knownSince)
  })
  await ledger.save(changesBetween(entries, expected))
}

/** Settles the re-indexed payments with settlement's own code, to the point that the database had reached. */
export async function replay(options: {
  desk: Desk<Settings>
  scratch: DataSource
  position: Position
  knownSince: number
  log: Logger
}): Promise<void> {
  const { desk, scratch, position, knownSince, log } = options
  const { height } = position.head
  const ledger = createLedger({ db: scratch, products: desk.products, observers: [] })
  // A running processor indexes a record a moment before it applies it, so those are set aside meanwhile.
  await scratch.query('CREATE TABLE stored.unapplied AS TABLE seller_record WITH NO DATA')
  await scratch.query(
    'WITH later AS (DELETE FROM seller_record WHERE id > $1 RETURNING *) INSERT INTO stored.unapplied TABLE later',
    [position.cursor],
  )
  const protocol = hasHost(desk.settings) ? desk.settings.protocol : undefined
  await applySellerRecords(height, { db: scratch, ledger, protocol, log })
  await scratch.query('INSERT INTO seller_record TABLE stored.unapplied')
  await replayOpen(scratch, ledger, height, knownSince)

  // No chain says when this deployment saw a payment, or whether its operator had asked for a refund that is over.
  await scratch.query(
    `UPDATE stored.payment s
        SET finalized_at = NULL, refund_request = CASE WHEN p.state = ANY($1) THEN p.refund_request ELSE s.refund_request END
       FROM payment p WHERE p.id = s.id`,
    [CLOSED],
  )
}
