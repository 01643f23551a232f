// The store's claim on its payer key, and the keys that it has had.
import { isDeepStrictEqual } from 'node:util'
import type { DataSource, EntityManager } from 'typeorm'
import type { KnownPayers } from '../../db/known-payers'
import type { AccountId } from '../../support/account'
import type { Claim } from '../identity/claim'

type Queryable = Pick<DataSource, 'query'>

export const IDENTITY_TABLES = `
  -- One row, once a processor has used the store. See identity/claim.ts.
  CREATE TABLE invoices.claim (
    singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
    id text NOT NULL DEFAULT md5(random()::text || clock_timestamp()::text),
    standing text NOT NULL,
    payer text,
    height integer NOT NULL DEFAULT -1,
    nonce integer NOT NULL DEFAULT -1,
    opens_at float8 NOT NULL DEFAULT 0,
    alone_at float8 NOT NULL DEFAULT 0,
    closes_at float8 NOT NULL DEFAULT 0
  );
  INSERT INTO invoices.claim (standing, payer)
  SELECT CASE WHEN EXISTS (TABLE invoices.invoice) THEN 'inherited' ELSE 'new' END, till->>'payer' FROM invoices.till;

  CREATE TABLE invoices.payer_key (account text PRIMARY KEY, retired_at integer);
  -- A till's own accounts are the treasury, the payer, the earlier payers, and last perhaps the payout address.
  INSERT INTO invoices.payer_key (account)
  SELECT payer FROM invoices.invoice
  UNION SELECT till->>'payer' FROM invoices.till WHERE till->>'payer' IS NOT NULL
  UNION SELECT account FROM invoices.till, jsonb_array_elements_text(till->'ownAccounts') WITH ORDINALITY own (account, place)
         WHERE place > 2 AND place < jsonb_array_length(till->'ownAccounts');

  -- Where the store was last opened, by which a copy tells that it is one.
  CREATE TABLE invoices.home (singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton), place text NOT NULL);
`

/** The claim as JSON, or null. */
export const CLAIM = `(
  SELECT json_build_object('id', id, 'standing', standing, 'payer', payer, 'height', height, 'nonce', nonce,
                           'opensAt', opens_at, 'aloneAt', alone_at, 'closesAt', closes_at) FROM invoices.claim)`
const KEYS = `(SELECT coalesce(json_object_agg(account, retired_at), '{}') FROM invoices.payer_key)`

/** For each key, the block of its retirement. */
export type PayerKeys = Record<AccountId, number | null>

export interface StoreIdentity {
  claim: Claim | null
  keys: PayerKeys
  /** That of its till. Null for a store that has never had its key. */
  genesisHash: string | null
}

export async function readStoreIdentity(db: Queryable): Promise<StoreIdentity> {
  const chain = `(SELECT till->>'genesisHash' FROM invoices.till)`
  return (await db.query<[StoreIdentity]>(`SELECT ${CLAIM} AS claim, ${KEYS} AS keys, ${chain} AS "genesisHash"`))[0]
}

export async function readClaim(db: Queryable): Promise<Claim | null> {
  return (await db.query<[Pick<StoreIdentity, 'claim'>]>(`SELECT ${CLAIM} AS claim`))[0].claim
}

export async function readKnownPayers(db: Queryable): Promise<KnownPayers> {
  const { keys } = await readStoreIdentity(db)
  const retired = Object.entries(keys).map(([key, block]) => [key, block ?? undefined])
  return { payers: Object.keys(keys) as AccountId[], retiredAt: Object.fromEntries(retired) }
}

/** No key is ever forgotten, and a retirement is only ever moved. */
export async function addPayerKeys(db: Queryable, keys: PayerKeys): Promise<void> {
  await db.query(
    `INSERT INTO invoices.payer_key AS k SELECT key, value::int FROM json_each_text($1) ORDER BY key
     ON CONFLICT (account) DO UPDATE SET retired_at = coalesce(excluded.retired_at, k.retired_at)`,
    [JSON.stringify(keys)],
  )
}

/** Gives a store that has no claim its first. */
export async function beginClaim(db: Queryable): Promise<void> {
  await db.query(`INSERT INTO invoices.claim (standing) VALUES ('new') ON CONFLICT DO NOTHING`)
}

/** False if a twin, a restore or the operator has changed the claim since `before` was read. */
export async function replaceClaim(db: Queryable, before: Claim, after: Claim): Promise<boolean> {
  if (isDeepStrictEqual(before, after)) return true
  const { standing, payer, height, nonce, opensAt, aloneAt, closesAt } = after
  const [, count] = await db.query<[unknown, number]>(
    `UPDATE invoices.claim SET (standing, payer, height, nonce, opens_at, alone_at, closes_at) = ($5, $6, $7, $8, $9, $10, $11)
      WHERE (id, standing, payer, height) IS NOT DISTINCT FROM ($1, $2, $3, $4)`,
    [
      before.id,
      before.standing,
      before.payer,
      before.height,
      standing,
      payer,
      height,
      nonce,
      opensAt,
      aloneAt,
      closesAt,
    ],
  )
  return count > 0
}

/** Has the processor claim the key under a new id, whoever has it. */
export async function takeOver(db: Queryable, schema = 'invoices'): Promise<void> {
  await db.query(
    `INSERT INTO ${schema}.claim (standing) VALUES ('takingOver') ON CONFLICT (singleton)
     DO UPDATE SET (id, standing, height, nonce, closes_at) = (DEFAULT, 'takingOver', -1, -1, 0)`,
  )
}

/**
 * A copy has the claim of its original, which may still be running. So a store that finds itself in another place claims
 * anew. `folder` is that of an embedded server. Any other database is known by its own number and a table's.
 */
export async function noteHome(db: DataSource, folder?: string): Promise<void> {
  const [{ place, known }] = await db.query<[{ place: string; known: string | null }]>(
    `SELECT coalesce($1, oid || ' ' || 'invoices.home'::regclass::oid) AS place, (SELECT place FROM invoices.home) AS known
       FROM pg_database WHERE datname = current_database()`,
    [folder],
  )
  if (place === known) return
  await db.transaction('READ COMMITTED', async (tx) => {
    const moved = await tx.query<unknown[]>(
      `INSERT INTO invoices.home AS h (place) VALUES ($1)
       ON CONFLICT (singleton) DO UPDATE SET place = $1 WHERE h.place <> $1 RETURNING 1`,
      [place],
    )
    if (known === null || moved.length === 0) return
    await tx.query(
      `UPDATE invoices.claim SET (id, height, nonce, closes_at) = (DEFAULT, -1, -1, 0),
              standing = CASE WHEN standing IN ('held', 'inherited', 'rekeyed') THEN 'takingOver' ELSE standing END`,
    )
  })
}

/**
 * Carries into a staged backup what must outlive a restore: every key that either has had, and the store's own claim.
 * A store that does not have its key takes it over, since the one that the backup is of may still be running.
 */
export async function keepIdentity(tx: EntityManager, staged: string): Promise<void> {
  await tx.query(`
    INSERT INTO ${staged}.payer_key AS k TABLE invoices.payer_key
      ON CONFLICT (account) DO UPDATE SET retired_at = coalesce(excluded.retired_at, k.retired_at);
    DELETE FROM ${staged}.home; INSERT INTO ${staged}.home TABLE invoices.home;
    DELETE FROM ${staged}.claim; INSERT INTO ${staged}.claim TABLE invoices.claim`)
  const inUse = await tx.query<unknown[]>(
    `SELECT FROM invoices.till WHERE NOT EXISTS (SELECT FROM invoices.claim WHERE standing IN ('new', 'second', 'replaced'))`,
  )
  if (inUse.length === 0) await takeOver(tx, staged)
}
