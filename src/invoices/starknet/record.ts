// Stores one reading of Starknet. All of it happens in the caller's transaction, which has locked the till's row.
import type { EntityManager } from 'typeorm'
import type { StarknetTransfer } from '../../starknet/types'
import { toJson } from '../store/rows'

type Touched = { invoice_id: string | null }[]

const TABLE = 'invoices.starknet_transfer'

const UPSERT = `
  INSERT INTO ${TABLE} SELECT * FROM json_populate_recordset(NULL::${TABLE}, $1)
  ON CONFLICT (id) DO UPDATE
    SET height = excluded.height, position = excluded.position, block_hash = excluded.block_hash, gone = false,
        time = CASE WHEN starknet_transfer.final THEN starknet_transfer.time ELSE excluded.time END,
        contract = excluded.contract, sender = excluded.sender, receiver = excluded.receiver, planck = excluded.planck
  RETURNING invoice_id`

// The first transfer of an invoice's exact amount, by its deadline, is its payment in that token.
const MATCH = `
  WITH first AS (
    SELECT DISTINCT ON (a.invoice_id, a.contract) t.id, a.invoice_id
      FROM ${TABLE} t JOIN invoices.starknet_amount a USING (contract, planck, receiver)
     WHERE t.chain_id = $1 AND t.height >= $2 AND t.invoice_id IS NULL AND NOT t.gone AND NOT t.undone
       AND t.time BETWEEN a.since AND a.expires
       AND NOT EXISTS (SELECT FROM ${TABLE} WHERE invoice_id = a.invoice_id AND contract = a.contract AND NOT assigned)
     ORDER BY a.invoice_id, a.contract, t.height, t.position
  ), matched AS (
    UPDATE ${TABLE} t SET invoice_id = first.invoice_id FROM first WHERE t.id = first.id RETURNING t.invoice_id
  )
  TABLE matched`

const IS_KEPT = '(undone OR (invoice_id IS NOT NULL AND (final OR assigned)))'

// What is not final is matched afresh, since a transaction that runs again can move another amount.
const TAKE_BACK = `
  WITH dropped AS (
    DELETE FROM ${TABLE} WHERE chain_id = $1 AND height BETWEEN $2 AND $3 AND NOT ${IS_KEPT} RETURNING invoice_id
  ), kept AS (
    UPDATE ${TABLE} SET gone = true WHERE chain_id = $1 AND height BETWEEN $2 AND $3 AND ${IS_KEPT} RETURNING invoice_id
  )
  TABLE dropped UNION TABLE kept`

const FINALIZE = `
  WITH done AS (
    UPDATE ${TABLE} SET final = true WHERE chain_id = $1 AND NOT final AND NOT gone AND height <= $2 RETURNING invoice_id
  )
  TABLE done`

export interface Reading {
  /** The first and the last block that were read. What is stored of them is replaced. A restore can leave later ones. */
  from: number
  to: number
  chainId: string
  transfers: StarknetTransfer[]
  /** The last block whose transfers settle an invoice. */
  finalHeight: number
}

/** Returns the ids of the invoices whose payments may have changed. */
export async function recordReading(tx: EntityManager, reading: Reading): Promise<string[]> {
  const { from, to, chainId, transfers, finalHeight } = reading
  let position = 0
  const rows = transfers.map(({ id, block, transactionHash, contract, from: sender, to: receiver, planck }, i) => {
    position = transfers[i - 1]?.block.height === block.height ? position + 1 : 0
    const place = { chain_id: chainId, height: block.height, position, block_hash: block.hash, time: block.time }
    const flags = { final: false, gone: false, assigned: false, undone: false }
    return { id, ...place, transaction_hash: transactionHash, contract, sender, receiver, planck, ...flags }
  })
  const touched = [
    ...(await tx.query<Touched>(TAKE_BACK, [chainId, from, to])),
    ...(rows.length > 0 ? await tx.query<Touched>(UPSERT, [toJson(rows)]) : []),
    ...(rows.length > 0 ? await tx.query<Touched>(MATCH, [chainId, from]) : []),
    ...(await tx.query<Touched>(FINALIZE, [chainId, finalHeight])),
  ]
  return [...new Set(touched.flatMap(({ invoice_id }) => invoice_id ?? []))]
}

// What is not final by now never will be. The transfers stay, and so do the payments that have counted.
const LEAVE = `
  WITH freed AS (
    DELETE FROM invoices.starknet_amount a USING invoices.invoice i
     WHERE i.id = a.invoice_id AND i.terms->'starknet'->>'chainId' = $1
  ), pending AS (
    SELECT id, invoice_id FROM ${TABLE} WHERE chain_id = $1 AND NOT final AND invoice_id IS NOT NULL
  ), taken AS (
    UPDATE ${TABLE} SET invoice_id = NULL, assigned = false WHERE id IN (SELECT id FROM pending)
  )
  SELECT DISTINCT invoice_id FROM pending`

/** Ends the offers on a testnet that is read no more, so that no real money matches them. Returns as `recordReading` does. */
export async function leaveChain(tx: EntityManager, chainId: string): Promise<string[]> {
  return (await tx.query<Touched>(LEAVE, [chainId])).flatMap(({ invoice_id }) => invoice_id ?? [])
}
