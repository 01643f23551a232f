/** How long each kind of wait on Postgres may take, in milliseconds. */
export const DEADLINES = {
  /** To make a connection, or to get one from a busy pool. */
  connectMs: 20_000,
  /** A statement with no answer for this long is looked up on the server, and goes on only if it is at work there. */
  silenceMs: 20_000,
  /** Postgres ends a transaction that hears nothing from us for this long, which frees its locks if we are gone. */
  idleTransactionMs: 60_000,
  /** How long a pool that only reads keeps a read-only connection. The next one may reach a new primary. */
  readOnlyMs: 5000,
  /** For the server to take our goodbye. */
  closeMs: 2000,
}

export type Deadlines = typeof DEADLINES & {
  /** A statement is cancelled after this long, at work or not. Without it, one that is at work has no limit. */
  statementMs?: number
}
