import type { DataSource, EntityManager } from 'typeorm'
import { formatRecord, parseRecord } from '../../remark/record'
import type { AccountId } from '../../support/account'
import type { HostRecord } from './block-records'

/** A registrar's nonce after one block; -1 when the account does not exist. */
export interface Mark {
  height: number
  nonce: number
}

/** The journal holds every record of one registrar in the blocks after `from`, up to and including `to`. */
export interface Coverage {
  from: Mark
  to: Mark
  /** No payment made at or after this time can have a record outside those blocks. */
  since: number
  /** An older stretch, from before a gap that has yet to be read. */
  earlier?: Coverage | null
  /** The blocks after this one were passed over, since the key had been retired. */
  retiredAt?: number | null
}

interface RecordRow {
  height: number
  hash: string
  time: Date
  record: string
  result: HostRecord['result']
  failure: string
}

export async function readCoverage(tx: EntityManager, signer: AccountId): Promise<Coverage | undefined> {
  const rows = await tx.query<{ coverage: Coverage }[]>(
    'SELECT coverage FROM settlement.host_coverage WHERE signer = $1',
    [signer],
  )
  return rows[0]?.coverage
}

/**
 * Stores records together with the `change` to the coverage that they complete, provided that the stored coverage has
 * the `expected` members. With no `expected`, none must be stored.
 */
export async function extendJournal(
  db: DataSource,
  signer: AccountId,
  { expected, change }: { expected: Partial<Coverage> | undefined; change: Partial<Coverage> },
  records: HostRecord[] = [],
): Promise<void> {
  const rows = records.map(({ record, block, ...result }, position) => ({
    ...result,
    ...block,
    time: new Date(block.time),
    payment_id: record.paymentId,
    position,
    record: formatRecord(record),
  }))
  const store = expected
    ? 'UPDATE settlement.host_coverage SET coverage = coverage || $2 WHERE signer = $1 AND coverage @> $4 RETURNING 1'
    : 'INSERT INTO settlement.host_coverage VALUES ($1, $2) ON CONFLICT DO NOTHING RETURNING 1'
  const stored = await db.query<unknown[]>(
    `WITH stored AS (${store}), added AS (
       INSERT INTO settlement.host_record
       SELECT * FROM json_populate_recordset(NULL::settlement.host_record, $3) ON CONFLICT DO NOTHING
     ) SELECT FROM stored`,
    [signer, change, JSON.stringify(rows), ...(expected ? [expected] : [])],
  )
  if (stored.length === 0) throw new Error('The journal changed while settlement was working on it')
}

/** Every known attempt for each of the payments, oldest first. */
export async function readRecords(tx: EntityManager, paymentIds: string[]): Promise<Map<string, HostRecord[]>> {
  const rows = await tx.query<RecordRow[]>(
    'SELECT * FROM settlement.host_record WHERE payment_id = ANY($1) ORDER BY height, position',
    [paymentIds],
  )
  const records = new Map<string, HostRecord[]>()
  for (const { height, hash, time, result, failure, record: text } of rows) {
    const record = parseRecord(text)
    if (!record) throw new Error(`The journal holds an unreadable record: ${text}`)
    const attempt = { result, failure, record, block: { height, hash, time: time.getTime() } }
    records.set(record.paymentId, [...(records.get(record.paymentId) ?? []), attempt])
  }
  return records
}
