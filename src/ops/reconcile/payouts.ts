import type { DataSource } from 'typeorm'
import { parsePayout } from '../../remark/payout'
import { formatAccount, parseAccount } from '../../support/account'
import { batches, inSnapshot } from '../batches'
import type { Breach, Report } from './report'

interface Row {
  id: string
  record: string
  amount: string | null
  to_id: string | null
  /** The payments that had their receipt before this record. */
  earned: string
}

const PAYOUTS = `
  SELECT * FROM (
    SELECT r.id, r.record, r.failure, sent.amount, sent.to_id, coalesce(sum(paid.amount) OVER (ORDER BY r.id), 0) AS earned
      FROM seller_record r
      LEFT JOIN transfer sent ON sent.id = r.payout_tx_id
      LEFT JOIN payment p ON p.closed_by_id = r.id AND p.state = 'Completed'
      LEFT JOIN transfer paid ON paid.id = p.transfer_id
     WHERE r.id <= (SELECT last_id FROM settlement.record_cursor)
  ) records WHERE record LIKE 'squid/1 payout %' AND failure IS NULL ORDER BY id`

/** Totals the payouts that the seller chain shows, and checks each against its transfer and the earnings before it. */
export function auditPayouts(
  scratch: DataSource,
  prefix: number,
): Promise<Pick<Report, 'payouts'> & { breaches: Breach[] }> {
  return inSnapshot(scratch, async (tx) => {
    const totals = new Map<string, { count: number; amount: bigint }>()
    const breaches: Breach[] = []
    let forwarded = 0n
    for await (const rows of batches<Row>(tx, PAYOUTS)) {
      for (const { id, record, amount, to_id, earned } of rows) {
        const [said, to, sent] = [parsePayout(record), parseAccount(to_id ?? ''), BigInt(amount ?? 0)]
        forwarded += sent
        if (said?.amount !== sent || said.to !== to) breaches.push({ payment: id, kind: 'WrongPayout' })
        if (forwarded > BigInt(earned)) breaches.push({ payment: id, kind: 'PaidOutTooMuch' })
        if (!to) continue
        const address = formatAccount(to, prefix)
        const before = totals.get(address) ?? { count: 0, amount: 0n }
        totals.set(address, { count: before.count + 1, amount: before.amount + sent })
      }
    }
    return { breaches, payouts: [...totals].map(([to, { count, amount }]) => ({ to, count, amount: String(amount) })) }
  })
}
