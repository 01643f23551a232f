// What a restore keeps of the store's webhooks, their events, the payer's own funds and Starknet's transfers.
import type { EntityManager } from 'typeorm'
import type { DecidedTable } from '../../decisions/log'
import { SCHEMA } from './backup'
import { columnList, quoted, type Table } from './catalog'
import { KEPT, type Reassigned } from './merge-invoices'
import { LAST } from './merge-log'
import { STAGED } from './stage'

/** The chain's word on a transfer, which is newer in a row than in the log. */
const READ_FROM_CHAIN = ['height', 'position', 'block_hash', 'time', 'final', 'gone']

const decided = (table: DecidedTable, condition = 'true'): string =>
  `SELECT item FROM ${LAST} WHERE field = '${table}' AND ${condition}`

const logged = (table: DecidedTable, condition: string): string => `
  SELECT row.* FROM ${LAST}, jsonb_populate_record(NULL::${STAGED}.${table}, value) row
   WHERE field = '${table}' AND value IS NOT NULL AND ${condition}`

/** Puts the rows of a query into a staged table with an `id`. A row that is there keeps the columns in `but`. */
function upsert(table: Table, query: string, but: string[] = []): string {
  const names = table.columns.map(({ name }) => name).filter((name) => !but.includes(name))
  return `
    INSERT INTO ${quoted(STAGED, table.name)} (${columnList(table)}) SELECT ${columnList(table)} FROM (${query}) rows
    ON CONFLICT (id) DO UPDATE SET ${names.map((name) => `${quoted(name)} = excluded.${quoted(name)}`)}`
}

/** Whether the store has carried on from the backup, and has not begun empty. */
const CARRIES_ON = `(SELECT store_id FROM ${SCHEMA}.backup) = (SELECT store_id FROM ${STAGED}.backup)`

async function mergeWebhooks(tx: EntityManager, webhook: Table, delivery: Table): Promise<void> {
  await tx.query(upsert(webhook, `TABLE ${SCHEMA}.webhook`))
  await tx.query(upsert(webhook, logged('webhook', 'NOT in_store')))
  // Before there was a log, a deletion left no trace.
  await tx.query(`
    DELETE FROM ${STAGED}.webhook WHERE id IN (${decided('webhook', 'value IS NULL')})
        OR (${CARRIES_ON} AND id NOT IN (${decided('webhook')}) AND id NOT IN (SELECT id FROM ${SCHEMA}.webhook))`)

  const ofKept = (webhooks: string): string =>
    `invoice_id IN (SELECT id FROM ${KEPT}) AND webhook_id IN (SELECT id FROM ${webhooks}.webhook)`
  await tx.query(`DELETE FROM ${STAGED}.delivery WHERE ${ofKept(SCHEMA)}`)
  await tx.query(upsert(delivery, `SELECT * FROM ${SCHEMA}.delivery WHERE ${ofKept(STAGED)}`))
}

const readHeight = (schema: string): string =>
  `coalesce((SELECT (till->'read'->'height')::int FROM ${schema}.starknet), -1)`

const chainOf = (schema: string): string => `(SELECT till->'chainId' FROM ${schema}.starknet)`

/** Whether the store has read Starknet at least as far as the backup, or has left its network, for the same invoices. */
const HAS_READ_ON = `
  SELECT (${readHeight(SCHEMA)} >= ${readHeight(STAGED)} OR ${chainOf(SCHEMA)} <> ${chainOf(STAGED)})
     AND NOT EXISTS (SELECT FROM ${STAGED}.invoice i WHERE NOT EXISTS (SELECT FROM ${KEPT} k WHERE k.id = i.id))
     AND ${CARRIES_ON} AS yes`

/** Where the backup has read further, the store knows only what it has seen on L1, and the invoices that it alone has. */
const KNOWN_TO_STORE = `(
  ${readHeight(SCHEMA)} >= ${readHeight(STAGED)} OR invoice_id IN (SELECT id FROM ${KEPT} WHERE is_new)
  OR height <= coalesce((SELECT (till->'safeHeight')::int FROM ${SCHEMA}.starknet), -1))`

async function mergeStarknet(tx: EntityManager, transfer: Table): Promise<Reassigned[]> {
  const [staged, live] = [`${STAGED}.starknet_transfer`, `${SCHEMA}.starknet_transfer`]
  let unread: Reassigned[] = []
  if ((await tx.query<[{ yes: boolean }]>(HAS_READ_ON))[0].yes) {
    for (const name of ['starknet', 'starknet_amount', 'starknet_transfer']) {
      await tx.query(`DELETE FROM ${STAGED}.${name}; INSERT INTO ${STAGED}.${name} TABLE ${SCHEMA}.${name}`)
    }
  } else {
    await tx.query(`INSERT INTO ${STAGED}.starknet_amount TABLE ${SCHEMA}.starknet_amount ON CONFLICT DO NOTHING`)
    const ofKept = `invoice_id IN (SELECT id FROM ${KEPT})`
    const isKept = `(${ofKept} AND ${KNOWN_TO_STORE}) OR id IN (${decided('starknet_transfer', 'in_store')})`
    unread = await tx.query<Reassigned[]>(`
      SELECT id, invoice_id AS from, invoice_id AS to FROM (TABLE ${staged} UNION ALL TABLE ${live}) t
       WHERE ${ofKept} AND NOT ${KNOWN_TO_STORE}`)
    await tx.query(`DELETE FROM ${staged} WHERE ${ofKept} AND ${KNOWN_TO_STORE}`)
    await tx.query(upsert(transfer, `SELECT * FROM ${live} WHERE ${isKept}`))
  }

  const isNews = `NOT in_store AND ${LAST}.invoice_id IN (SELECT id FROM ${STAGED}.invoice)`
  const news = `
    SELECT * FROM (${logged('starknet_transfer', isNews)}) l
     WHERE NOT EXISTS (SELECT FROM ${staged} t WHERE (t.id, t.undone) = (l.id, l.undone) AND t.invoice_id IS NOT DISTINCT FROM l.invoice_id)`
  const reassigned = await tx.query<Reassigned[]>(
    `SELECT n.id, t.invoice_id AS from, n.invoice_id AS to FROM (${news}) n LEFT JOIN ${staged} t ON t.id = n.id`,
  )
  await tx.query(upsert(transfer, news, READ_FROM_CHAIN))
  return [...unread, ...reassigned]
}

/** Needs `LAST` and `KEPT`. */
export async function mergeRows(tx: EntityManager, tables: Table[]): Promise<Reassigned[]> {
  const named = (name: string): Table => tables.find((table) => table.name === name) as Table
  await tx.query(`INSERT INTO ${STAGED}.own_funds ${decided('own_funds')} ON CONFLICT DO NOTHING`)
  await mergeWebhooks(tx, named('webhook'), named('delivery'))
  return mergeStarknet(tx, named('starknet_transfer'))
}
