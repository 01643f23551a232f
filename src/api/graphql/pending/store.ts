import type { AccountId } from '../../../support/account'
import type { PendingDatabase } from './database'

export interface NewPendingOrder {
  /** The name, in lower case. */
  id: string
  account: AccountId
  signer: AccountId
  target: AccountId | null
  destination: string
  clientId: AccountId
}

export interface Flags {
  interrupted: boolean
  txStarted: boolean
}

export interface PendingOrder extends NewPendingOrder, Flags {
  /** Epoch milliseconds. */
  createdAt: number
}

export type AccountRole = 'account' | 'signer' | 'target'

/** The table of pending orders. A row made at or before `cutoff` has expired, and counts as absent. */
export interface PendingStore {
  /** False when the name is reserved, or the account has `maxForAccount` orders. */
  insert(order: NewPendingOrder, now: number, cutoff: number, maxForAccount: number): Promise<boolean>
  byIds(ids: string[], cutoff: number): Promise<PendingOrder[]>
  byAccount(role: AccountRole, account: AccountId, cutoff: number, limit: number): Promise<PendingOrder[]>
  countForClient(clientId: AccountId, cutoff: number): Promise<number>
  /** False when the client has no such order. */
  flag(id: string, clientId: AccountId, flags: Partial<Flags>, cutoff: number): Promise<boolean>
  /** Deletes this very order, and not a later one for its name. */
  delete(order: PendingOrder): Promise<void>
  deleteExpired(cutoff: number): Promise<void>
}

interface Row {
  id: string
  account: AccountId
  signer: AccountId
  target: AccountId | null
  destination: string
  client_id: AccountId
  /** Postgres gives a bigint as text. */
  created_at: number | string
  interrupted: number
  tx_started: number
}

function fromRow(row: Row): PendingOrder {
  return {
    id: row.id,
    account: row.account,
    signer: row.signer,
    target: row.target,
    destination: row.destination,
    clientId: row.client_id,
    createdAt: Number(row.created_at),
    interrupted: row.interrupted === 1,
    txStarted: row.tx_started === 1,
  }
}

/** The ways in which an account can have a role, each of which an index serves. */
const MATCHES: Record<AccountRole, string[]> = {
  account: ['account = ?'],
  signer: ['signer = ? AND signer <> account', 'account = ? AND signer = account'],
  target: ['target = ?'],
}

const bit = (flag: boolean | undefined): number | null => (flag === undefined ? null : Number(flag))

export function createPendingStore({ prefix, run, runAlone }: PendingDatabase): PendingStore {
  const table = `${prefix}pending_order`
  // `+ 0` keeps the planner off the index of ages, which nearly every row matches.
  const live = 'created_at + 0 > CAST(? AS bigint)'

  // One statement, so that of many who want a name exactly one gets it.
  const insert = `
    INSERT INTO ${table} AS held (id, account, signer, target, destination, client_id, created_at)
    SELECT ?, ?, ?, ?, ?, ?, CAST(? AS bigint)
     WHERE (SELECT count(*) FROM ${table} WHERE account = ? AND ${live}) < ?
        ON CONFLICT (id) DO UPDATE
       SET account = excluded.account, signer = excluded.signer, target = excluded.target,
           destination = excluded.destination, client_id = excluded.client_id, created_at = excluded.created_at,
           interrupted = 0, tx_started = 0
     WHERE held.created_at <= ?
    RETURNING id`

  return {
    async insert({ id, account, signer, target, destination, clientId }, now, cutoff, maxForAccount) {
      const values = [id, account, signer, target, destination, clientId, now]
      return (await runAlone(account, insert, [...values, account, cutoff, maxForAccount, cutoff])).length > 0
    },

    async byIds(ids, cutoff) {
      if (ids.length === 0) return []
      const sql = `SELECT * FROM ${table} WHERE id IN (?${',?'.repeat(ids.length - 1)}) AND ${live} ORDER BY id`
      return (await run<Row>(sql, [...ids, cutoff])).map(fromRow)
    },

    async byAccount(role, account, cutoff, limit) {
      const matches = MATCHES[role]
      const sql = `SELECT * FROM ${table} WHERE (${matches.join(' OR ')}) AND ${live} ORDER BY created_at + 0, id LIMIT ?`
      return (await run<Row>(sql, [...matches.map(() => account), cutoff, limit])).map(fromRow)
    },

    async countForClient(clientId, cutoff) {
      const sql = `SELECT count(*) AS count FROM ${table} WHERE created_at > ? AND client_id = ?`
      const [row] = await run<{ count: number | string }>(sql, [cutoff, clientId])
      return Number(row?.count)
    },

    async flag(id, clientId, { interrupted, txStarted }, cutoff) {
      const sql = `
        UPDATE ${table} SET interrupted = coalesce(?, interrupted), tx_started = coalesce(?, tx_started)
         WHERE id = ? AND client_id = ? AND ${live}
        RETURNING id`
      return (await run(sql, [bit(interrupted), bit(txStarted), id, clientId, cutoff])).length > 0
    },

    async delete({ id, clientId, createdAt }) {
      await run(`DELETE FROM ${table} WHERE id = ? AND client_id = ? AND created_at = ?`, [id, clientId, createdAt])
    },

    async deleteExpired(cutoff) {
      await run(`DELETE FROM ${table} WHERE created_at <= ?`, [cutoff])
    },
  }
}
