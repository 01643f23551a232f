import type { MigrationInterface, QueryRunner } from 'typeorm'

/** On Postgres all the tables, the list of migrations included, stand in this schema, apart from the squid's. */
export const SCHEMA = 'pending'

/** What goes before a table's name. */
export function tablePrefix({ type }: { type: string }): string {
  return type === 'postgres' ? `${SCHEMA}.` : ''
}

// Times are epoch milliseconds, and flags 0 or 1, so that one text of SQL serves both databases.
class PendingOrders1790000000000 implements MigrationInterface {
  name = 'PendingOrders1790000000000'

  async up(db: QueryRunner): Promise<void> {
    const prefix = tablePrefix(db.connection.options)
    const statements = [
      `CREATE TABLE ${prefix}pending_order (
        id text PRIMARY KEY,
        account text NOT NULL,
        signer text NOT NULL,
        target text,
        destination text NOT NULL,
        client_id text NOT NULL,
        created_at bigint NOT NULL,
        interrupted integer NOT NULL DEFAULT 0,
        tx_started integer NOT NULL DEFAULT 0
      )`,
      `CREATE INDEX pending_order_account ON ${prefix}pending_order (account)`,
      // Most accounts sign for themselves, and each index that a row enters is another page to write.
      `CREATE INDEX pending_order_signer ON ${prefix}pending_order (signer) WHERE signer <> account`,
      `CREATE INDEX pending_order_target ON ${prefix}pending_order (target) WHERE target IS NOT NULL`,
      // Serves both the sweep and the count of a client's orders, and grows only at its end.
      `CREATE INDEX pending_order_age ON ${prefix}pending_order (created_at, client_id)`,
      `CREATE TABLE ${prefix}spent_token (made_at bigint, nonce text, PRIMARY KEY (made_at, nonce))
        ${prefix ? '' : 'WITHOUT ROWID'}`,
    ]
    for (const statement of statements) await db.query(statement)
  }

  async down(db: QueryRunner): Promise<void> {
    const prefix = tablePrefix(db.connection.options)
    await db.query(`DROP TABLE ${prefix}spent_token`)
    await db.query(`DROP TABLE ${prefix}pending_order`)
  }
}

export const migrations = [PendingOrders1790000000000]
