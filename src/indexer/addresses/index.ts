import type { DataSource, EntityManager } from 'typeorm'
import type { AccountId } from '../../support/account'
import type { AddressHistory, AddressIndex } from './history'
import { type DepositRow, type OutflowRow, toDeposit, toOutflow } from './rows'

export type * from './history'

/** A database on which no indexer has started. */
const EMPTY: AddressIndex = {
  id: 'empty',
  finalHeight: -1,
  topHeight: -1,
  unreadUpTo: async () => -1,
  activeAbove: async () => [],
  histories: async () => new Map(),
}

// A re-reading that ends at a height may end after that height was last looked at, hence the `>=`.
const ACTIVE = `
  SELECT address FROM address_deposit WHERE height > $1
  UNION SELECT address FROM address_outflow WHERE height > $1
  UNION SELECT address FROM watched_address WHERE reread_at >= $1`

const UNREAD = `
  SELECT coalesce(max((SELECT max(after_height) FROM watched_address WHERE reread_to = last_height)), -1) AS height
    FROM address_reread`

async function histories(tx: EntityManager, addresses: AccountId[]): Promise<Map<AccountId, AddressHistory>> {
  const ready = await tx.query<{ address: AccountId }[]>(
    'SELECT address FROM watched_address WHERE address = ANY($1) AND reread_to IS NULL',
    [addresses],
  )
  const found = new Map<AccountId, AddressHistory>(
    ready.map(({ address }) => [address, { deposits: [], outflows: [] }]),
  )
  const rowsOf = <T>(table: string): Promise<T[]> =>
    tx.query(
      `SELECT r.* FROM ${table} r JOIN watched_address w USING (address)
        WHERE address = ANY($1) AND height > after_height ORDER BY id`,
      [[...found.keys()]],
    )
  for (const row of await rowsOf<DepositRow>('address_deposit')) found.get(row.address)?.deposits.push(toDeposit(row))
  for (const row of await rowsOf<OutflowRow>('address_outflow')) found.get(row.address)?.outflows.push(toOutflow(row))
  return found
}

async function open(tx: EntityManager): Promise<AddressIndex> {
  const [watch] = await tx.query<{ id: string }[]>('SELECT index_id AS id FROM address_watch')
  if (!watch) return EMPTY
  const [heights] = await tx.query<[{ finalHeight: number; topHeight: number }]>(
    `SELECT height AS "finalHeight", greatest(height, (SELECT max(height) FROM squid_processor.hot_block)) AS "topHeight"
       FROM squid_processor.status`,
  )
  return {
    ...watch,
    ...heights,
    unreadUpTo: async () => (await tx.query<[{ height: number }]>(UNREAD))[0].height,
    activeAbove: async (height) =>
      (await tx.query<{ address: AccountId }[]>(ACTIVE, [height])).map(({ address }) => address),
    histories: (addresses) => histories(tx, addresses),
  }
}

/** Runs `read` on one snapshot of the index, which holds a connection until it ends. */
export function readAddressIndex<T>(db: DataSource, read: (index: AddressIndex) => Promise<T>): Promise<T> {
  return db.transaction('REPEATABLE READ', async (tx) => read(await open(tx)))
}
