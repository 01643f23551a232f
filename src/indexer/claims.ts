// What the index knows of the invoice stores that payer keys have had.
import type { DataSource, EntityManager } from 'typeorm'
import type { ClaimRecord } from '../remark/claim'
import type { AccountId } from '../support/account'

export interface ClaimRow extends ClaimRecord {
  id: string
  height: number
  /** Its block's timestamp. */
  time: number
  signer: AccountId
}

/** Returns the rows for a fork to undo. */
export async function insertClaims(tx: EntityManager, rows: ClaimRow[]): Promise<{ table: string; id: string }[]> {
  if (rows.length === 0) return []
  await tx.query('INSERT INTO store_claim SELECT * FROM json_populate_recordset(NULL::store_claim, $1)', [
    JSON.stringify(rows),
  ])
  return rows.map(({ id }) => ({ table: 'store_claim', id }))
}

export interface ClaimIndex {
  /** A key's claims up to a finalized height, oldest first. Throws unless the index has reached it. */
  claimsOf(key: AccountId, height: number): Promise<ClaimRow[]>
  /** Whether any of these keys has claimed for a store other than this one, or has moved an invoice's money. */
  haveServedInvoices(keys: AccountId[], store: string): Promise<boolean>
  /** Whether the index has been told of any invoice's address. */
  knowsAddresses(): Promise<boolean>
  /** How many of a key's transactions it holds a record of orders from. */
  countForOrders(key: AccountId): Promise<number>
}

// One statement, so that a database which goes back in time meanwhile cannot pass for one with no claims.
const CLAIMS = `
  SELECT (SELECT coalesce(json_agg(c ORDER BY id), '[]') FROM store_claim c WHERE signer = $1 AND height <= $2) AS claims
    FROM squid_processor.status WHERE height >= $2`
const SERVED = `
  SELECT EXISTS (SELECT FROM store_claim WHERE signer = ANY($1) AND store <> $2)
      OR EXISTS (SELECT FROM address_outflow WHERE signer = ANY($1)) AS answer`
// The third part of a record's id is its extrinsic's place in the block.
const FOR_ORDERS = `
  SELECT count(DISTINCT (block_height, split_part(id, '-', 3)))::int AS answer FROM seller_record WHERE signer = $1`

export function createClaimIndex(db: DataSource): ClaimIndex {
  const ask = async <T>(sql: string, ...params: unknown[]): Promise<T> =>
    (await db.query<[{ answer: T }]>(sql, params))[0].answer
  return {
    async claimsOf(key, height) {
      const [row] = await db.query<{ claims: ClaimRow[] }[]>(CLAIMS, [key, height])
      if (!row) throw new Error('The database went back in time while claims were being read')
      return row.claims
    },
    haveServedInvoices: (keys, store) => ask(SERVED, keys, store),
    knowsAddresses: () => ask('SELECT EXISTS (TABLE watched_address) AS answer'),
    countForOrders: (key) => ask(FOR_ORDERS, key),
  }
}
