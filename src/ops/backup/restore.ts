import { randomBytes } from 'node:crypto'
import { setTimeout } from 'node:timers/promises'
import type { DataSource, EntityManager } from 'typeorm'
import { SLOT_MS, slotAt } from '../../invoices/addresses'
import { lockSchema, MIGRATIONS } from '../../invoices/store/migrations'
import { readTill } from '../../invoices/store/till'
import { type Clock, systemClock } from '../../support/clock'
import { FatalError } from '../../support/errors'
import { type BackupReport, SCHEMA } from './backup'
import { advanceSequences, columnList, quoted, readSequences, readTables, type Table } from './catalog'
import { checkBackupFile } from './file'
import { stage, STAGED } from './stage'

export interface RestoreOptions {
  /** Goes on although the store has invoices that the backup lacks. */
  discard?: boolean
  /** Turns every webhook off and drops the events that wait, so that no shop hears an old one. */
  disableWebhooks?: boolean
  signal?: AbortSignal
  clock?: Clock
  /** Waits by that clock. */
  sleep?: (ms: number) => Promise<unknown>
}

export interface RestoreReport extends BackupReport {
  /** Invoices that the store had, and the backup lacks. */
  discarded: number
  /** Invoices that were open when the backup was made. What has become of them since is announced again. */
  open: number
  /** Events that are waiting to be sent, and may have been sent since the backup was made. */
  queuedEvents: number
}

const COUNTS = `
  SELECT (SELECT count(*) FROM ${STAGED}.invoice)::int AS invoices,
         (SELECT count(*) FROM ${STAGED}.invoice WHERE status IN ('New', 'Processing'))::int AS open,
         (SELECT count(due_at) FROM ${STAGED}.delivery)::int AS "queuedEvents",
         (SELECT count(*) FROM ${SCHEMA}.invoice i
           WHERE NOT EXISTS (SELECT FROM ${STAGED}.invoice s WHERE s.id = i.id))::int AS discarded`

/** An event that the store knows to have been sent is not sent again. */
const KEEP_SENT = `
  UPDATE ${STAGED}.delivery s
     SET (due_at, leased_until, attempts, attempted_at, http_code, error) = (NULL, NULL, d.attempts, d.attempted_at, d.http_code, d.error)
    FROM ${SCHEMA}.delivery d WHERE d.id = s.id AND d.due_at IS NULL AND s.due_at IS NOT NULL`

/** A discarded invoice's buyer may still pay. Its amount stays taken, for a time that no transfer can fall in. */
const KEEP_AMOUNTS = `
  INSERT INTO ${STAGED}.starknet_amount (invoice_id, contract, planck, receiver, since, until)
  SELECT invoice_id, contract, planck, receiver, until + 1, until FROM ${SCHEMA}.starknet_amount ON CONFLICT DO NOTHING`

const DISABLE_WEBHOOKS = `UPDATE ${STAGED}.webhook SET enabled = false; DELETE FROM ${STAGED}.delivery WHERE due_at IS NOT NULL`

/** Rows are deleted and not truncated, so that a reader sees either the old store or the new, and never an empty one. */
async function replaceRows(tx: EntityManager, tables: Table[]): Promise<void> {
  for (const { name } of tables.toReversed()) await tx.query(`DELETE FROM ${quoted(SCHEMA, name)}`)
  for (const table of tables) {
    const [into, from] = [SCHEMA, STAGED].map((schema) => quoted(schema, table.name))
    const columns = columnList(table)
    await tx.query(`INSERT INTO ${into} (${columns}) OVERRIDING SYSTEM VALUE SELECT ${columns} FROM ${from}`)
  }
  await advanceSequences(tx, SCHEMA, await readSequences(tx, STAGED))
}

/** Replaces the store with a backup, all or nothing. Writers wait meanwhile, and then find the backup's contents. */
export async function restore(db: DataSource, file: string, options: RestoreOptions = {}): Promise<RestoreReport> {
  const { discard, disableWebhooks, signal, clock = systemClock, sleep = setTimeout } = options
  const header = await checkBackupFile(file)
  if (header.version > MIGRATIONS.length) throw new FatalError(`A later seller-squid made ${file}. Upgrade.`)

  return db.transaction('READ COMMITTED', async (tx) => {
    await lockSchema(tx)
    await stage(tx, file, header, signal)
    const tables = await readTables(tx, STAGED)
    // First the two with which writers begin, so that none holds a table while it waits for us.
    const locked = ['counter', 'starknet', ...tables.map(({ name }) => name)].map((name) => quoted(SCHEMA, name))
    await tx.query(`LOCK TABLE ${locked.join(', ')} IN EXCLUSIVE MODE`)
    const lastSlot = slotAt(clock.now())

    const till = await readTill(tx)
    if (till && till.genesisHash !== header.genesisHash) {
      throw new FatalError(`${file} is of a seller on another chain. Nothing was changed.`)
    }
    await tx.query(KEEP_SENT)
    await tx.query(KEEP_AMOUNTS)
    if (disableWebhooks) await tx.query(DISABLE_WEBHOOKS)
    const [counts] = await tx.query<[Omit<RestoreReport, 'version' | 'madeAt'>]>(COUNTS)
    if (counts.discarded > 0 && !discard) {
      throw new FatalError(
        `The backup lacks ${counts.discarded} of the store’s invoices, so nothing was changed. ` +
          'To lose them, back the store up as it is, and then add --discard.',
      )
    }
    // The store's own till is the newer, and may name a new payer key.
    await replaceRows(tx, till ? tables.filter(({ name }) => name !== 'till') : tables)
    await tx.query(`UPDATE ${SCHEMA}.counter SET generation = $1`, [randomBytes(16).toString('hex')])
    await tx.query(`DROP SCHEMA ${STAGED} CASCADE`)

    // The store no longer knows which of this slot's addresses were given out.
    while (slotAt(clock.now()) <= lastSlot) await sleep(SLOT_MS - (clock.now() % SLOT_MS))
    signal?.throwIfAborted()
    return { version: header.version, madeAt: header.madeAt, ...counts }
  })
}
