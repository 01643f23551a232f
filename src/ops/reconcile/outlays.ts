import type { DataSource } from 'typeorm'
import { batches, inSnapshot } from '../../db/batches'
import { type Deployment, tokenOf } from '../../db/deployment'
import { type Outlay, parseOutlay } from '../../remark/outlay'
import { parseRecord } from '../../remark/record'
import { formatAccount, parseAccount } from '../../support/account'
import { Tally } from '../../support/token'
import type { Breach, Report } from './report'

/** A record that took effect, with the transfer beside it and the payment that it is about. */
interface Row {
  id: string
  record: string | null
  sent: string | null
  sent_asset: number | null
  sent_to: string | null
  state: string | null
  paid: string | null
  paid_asset: number | null
  price: string | null
}

const RECORDS = `
  SELECT r.id, r.record, sent.amount AS sent, sent.asset_id AS sent_asset, sent.to_id AS sent_to,
         p.state, paid.amount AS paid, paid.asset_id AS paid_asset, p.price
    FROM seller_record r
    LEFT JOIN transfer sent ON sent.id = coalesce(r.payout_tx_id, r.refund_tx_id)
    LEFT JOIN (SELECT *, closed_by_id AS record_id FROM payment UNION ALL
               SELECT *, excess_returned_by_id FROM payment WHERE excess_returned_by_id IS NOT NULL) p ON p.record_id = r.id
    LEFT JOIN transfer paid ON paid.id = p.transfer_id
   WHERE r.failure IS NULL AND r.id <= (SELECT last_id FROM settlement.record_cursor)
     AND EXISTS (SELECT FROM seller_record WHERE record LIKE '% to=0x%')
   ORDER BY r.id`

function isAsRecorded({ amount, to }: Outlay, { sent, sent_asset, sent_to }: Row): boolean {
  return (
    sent === String(amount.planck) && (sent_asset ?? undefined) === amount.assetId && parseAccount(sent_to ?? '') === to
  )
}

function isTheExcess({ amount }: Outlay, { paid, paid_asset, price }: Row): boolean {
  return (
    amount.planck === BigInt(paid ?? 0) - BigInt(price ?? paid ?? 0) && amount.assetId === (paid_asset ?? undefined)
  )
}

/**
 * Checks each record that names a receiver against the transfer beside it: payouts, which it also totals and holds to
 * the earnings before them, returned excesses, and refunds to another account.
 */
export function auditOutlays(
  scratch: DataSource,
  deployment: Deployment,
): Promise<Pick<Report, 'payouts'> & { breaches: Breach[] }> {
  const payouts = new Map<string, Report['payouts'][number]>()
  const returned = new Set<string>()
  const unforwarded = new Tally()
  const breaches: Breach[] = []

  function checkPayout(outlay: Outlay, row: Row): void {
    const { planck, assetId } = outlay.amount
    unforwarded.add({ planck: -planck, assetId })
    if (!isAsRecorded(outlay, row)) breaches.push({ payment: row.id, kind: 'WrongPayout' })
    if (unforwarded.of(assetId) < 0n) breaches.push({ payment: row.id, kind: 'PaidOutTooMuch' })
    const [to, token] = [formatAccount(outlay.to, deployment.sellerPrefix), tokenOf(deployment, assetId)]
    const { count = 0, amount = '0' } = payouts.get(`${to} ${assetId}`) ?? {}
    payouts.set(`${to} ${assetId}`, { to, token, count: count + 1, amount: String(BigInt(amount) + planck) })
  }

  function checkExcess(payment: string, outlay: Outlay, row: Row): void {
    if (returned.has(payment)) return void breaches.push({ payment, kind: 'RefundedTwice' })
    returned.add(payment)
    // A payment from before the start block is unknown.
    if (row.paid === null) return
    unforwarded.add({ ...outlay.amount, planck: -outlay.amount.planck })
    if (!isAsRecorded(outlay, row) || !isTheExcess(outlay, row)) breaches.push({ payment, kind: 'WrongRefund' })
  }

  function check(row: Row): void {
    const outlay = parseOutlay(row.record ?? '')
    if (outlay) return outlay.kind === 'payout' ? checkPayout(outlay, row) : checkExcess(outlay.paymentId, outlay, row)
    if (row.state === 'Completed')
      unforwarded.add({ planck: BigInt(row.paid ?? 0), assetId: row.paid_asset ?? undefined })
    const { paymentId = '', to } = parseRecord(row.record ?? '') ?? {}
    if (to && row.sent_to && parseAccount(row.sent_to) !== to)
      breaches.push({ payment: paymentId, kind: 'WrongRefund' })
  }

  return inSnapshot(scratch, async (tx) => {
    for await (const rows of batches<Row>(tx, RECORDS)) rows.forEach(check)
    return { breaches, payouts: [...payouts.values()] }
  })
}
