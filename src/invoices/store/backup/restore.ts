import { randomUUID } from 'node:crypto'
import { dirname, resolve } from 'node:path'
import { setTimeout } from 'node:timers/promises'
import type { DataSource, EntityManager } from 'typeorm'
import { type Clock, systemClock } from '../../../support/clock'
import { FatalError } from '../../../support/errors'
import { SLOT_MS, slotAt } from '../../addresses'
import { COMMAND, logRow } from '../../decisions/log'
import { createInvoiceStore } from '..'
import { keepIdentity } from '../identity'
import { lockSchema, MIGRATIONS } from '../migrations'
import { readTill } from '../till'
import { type BackupReport, beginSeries, readLineage, SCHEMA } from './backup'
import { advanceSequences, columnList, quoted, readSequences, readTables, type Table } from './catalog'
import { checkBackupFile, type Header } from './file'
import { folderOf } from './folder'
import { bringUpToDate, keepInvoices } from './merge-invoices'
import { mergeLogs } from './merge-log'
import { mergeRows } from './merge-rows'
import { findLaterLog, type LaterLog } from './newest-log'
import { stage, STAGED } from './stage'

export interface RestoreOptions {
  /** Keeps the invoices that the backup lacks. Without this or `discard`, a store that has any is left as it is. */
  keep?: boolean
  /** Loses those, and undoes all that was decided after the backup. */
  discard?: boolean
  /** BACKUP_DIR, where later decisions are looked for. */
  backupDir?: string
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
  kept: number
  /** Decisions that were made after the backup, and stand. */
  decisions: number
  /** Invoices of which the store knew no more than the backup. Their unsent refunds must be approved again. */
  outdated: number
  /** Invoices that are open, as far as the store now knows. */
  open: number
  /** Events that are waiting to be sent, and may have been sent since the backup was made. */
  queuedEvents: number
}

const LEFT_TO_DO = `
  SELECT (SELECT count(*) FROM ${SCHEMA}.invoice WHERE status IN ('New', 'Processing'))::int AS open,
         (SELECT count(due_at) FROM ${SCHEMA}.delivery)::int AS "queuedEvents"`

const COUNTS = `
  SELECT (SELECT count(*) FROM ${STAGED}.invoice)::int AS invoices,
         (SELECT count(*) FROM ${SCHEMA}.invoice i
           WHERE NOT EXISTS (SELECT FROM ${STAGED}.invoice s WHERE s.id = i.id))::int AS lacking`

/** An event that the store knows to have been sent is not sent again. */
const KEEP_SENT = `
  UPDATE ${STAGED}.delivery s
     SET (due_at, leased_until, attempts, attempted_at, http_code, error) = (NULL, NULL, d.attempts, d.attempted_at, d.http_code, d.error)
    FROM ${SCHEMA}.delivery d WHERE d.id = s.id AND d.due_at IS NULL AND s.due_at IS NOT NULL`

/** A discarded invoice's buyer may still pay. Its amount stays taken, for a time that no transfer can fall in. */
const RESERVE_AMOUNTS = `
  INSERT INTO ${STAGED}.starknet_amount (invoice_id, contract, planck, receiver, since, until)
  SELECT invoice_id, contract, planck, receiver, until + 1, until FROM ${SCHEMA}.starknet_amount ON CONFLICT DO NOTHING`

async function turnWebhooksOff(tx: EntityManager): Promise<void> {
  await tx.query(`DELETE FROM ${SCHEMA}.delivery WHERE due_at IS NOT NULL`)
  const [turned] = await tx.query<[{ id: string }[]]>(`UPDATE ${SCHEMA}.webhook SET enabled = false RETURNING id`)
  for (const { id } of turned) await logRow(tx, { table: 'webhook', id }, COMMAND)
}

/** Even the backup's own store may lack later decisions: it may be an older copy, or have been restored without them. */
async function laterLog(tx: EntityManager, file: string, header: Header, backupDir?: string): Promise<LaterLog> {
  const [{ store }] = await tx.query<[{ store: string }]>(`SELECT store_id AS store FROM ${STAGED}.backup`)
  const folders = [dirname(resolve(file)), ...(backupDir ? [folderOf(backupDir, store)] : [])]
  return findLaterLog(folders, { ...header, store }, await readLineage(tx))
}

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

/** Puts a backup in the store's place, with all that is known to have come after it, or changes nothing. Writers wait. */
export async function restore(db: DataSource, file: string, options: RestoreOptions = {}): Promise<RestoreReport> {
  const { keep, discard, disableWebhooks, backupDir, signal, clock = systemClock, sleep = setTimeout } = options
  const header = await checkBackupFile(file)
  if (header.logOnly)
    throw new FatalError(`${file} holds only decisions. Restore a backup beside it, which merges them.`)
  if (header.version > MIGRATIONS.length) throw new FatalError(`A later seller-squid made ${file}. Upgrade.`)

  return db.transaction('READ COMMITTED', async (tx) => {
    await lockSchema(tx)
    await stage(tx, file, header, signal)
    const later = discard ? { files: [], branch: randomUUID() } : await laterLog(tx, file, header, backupDir)
    await tx.query(`UPDATE ${STAGED}.backup SET branch = $1`, [later.branch])
    const tables = await readTables(tx, STAGED)
    // First the two with which writers begin, so that none holds a table while it waits for us.
    const locked = ['counter', 'starknet', ...tables.map(({ name }) => name)].map((name) => quoted(SCHEMA, name))
    await tx.query(`LOCK TABLE ${locked.join(', ')} IN EXCLUSIVE MODE`)
    const lastSlot = slotAt(clock.now())

    const till = await readTill(tx)
    if (till && till.genesisHash !== header.genesisHash) {
      throw new FatalError(`${file} is of a seller on another chain. Nothing was changed.`)
    }
    const [{ invoices, lacking }] = await tx.query<[{ invoices: number; lacking: number }]>(COUNTS)
    if (lacking > 0 && !keep && !discard) {
      throw new FatalError(
        `The backup lacks ${lacking} of the store’s invoices, so nothing was changed. To keep them, add --keep. ` +
          'To lose them, and undo all that was decided since, back the store up as it is, and then add --discard.',
      )
    }
    await tx.query(KEEP_SENT)
    if (discard) await tx.query(RESERVE_AMOUNTS)
    const decisions = discard ? 0 : await mergeLogs(tx, later.files)
    if (!discard) await keepInvoices(tx)
    const reassigned = discard ? [] : await mergeRows(tx, tables)
    await keepIdentity(tx, STAGED)
    // The store's own till is the newer, and may name a new payer key.
    await replaceRows(tx, till ? tables.filter(({ name }) => name !== 'till') : tables)
    if (disableWebhooks) await turnWebhooksOff(tx)

    const store = createInvoiceStore({ db, perSecond: 1, clock })
    const outdated = await bringUpToDate(tx, store, { reassigned, isMerged: !discard, now: clock.now() })
    const [left] = await tx.query<[Pick<RestoreReport, 'open' | 'queuedEvents'>]>(LEFT_TO_DO)
    await beginSeries(tx)
    await tx.query(`DROP SCHEMA ${STAGED} CASCADE`)

    // The store no longer knows which of this slot's addresses were given out.
    while (slotAt(clock.now()) <= lastSlot) await sleep(SLOT_MS - (clock.now() % SLOT_MS))
    signal?.throwIfAborted()
    const [discarded, kept] = discard ? [lacking, 0] : [0, lacking]
    return { version: header.version, madeAt: header.madeAt, invoices, discarded, kept, decisions, outdated, ...left }
  })
}
