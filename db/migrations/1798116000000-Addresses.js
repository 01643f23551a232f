// What happened at invoices' addresses. These tables are not in schema.graphql, so no query of the API reaches them.
module.exports = class Addresses1798116000000 {
  name = 'Addresses1798116000000'

  async up(db) {
    await db.query(`
      -- One row, which the indexer makes when it first starts.
      CREATE TABLE address_watch (
        singleton boolean PRIMARY KEY DEFAULT true CHECK (singleton),
        index_id text NOT NULL,
        -- How many rows watched_address has.
        size integer NOT NULL DEFAULT 0,
        -- How far the list of addresses has been read, and when its end was last reached, in epoch milliseconds.
        cursor text,
        synced_at float8 NOT NULL DEFAULT 0,
        -- While this is the hash of the index's newest block, no block has been indexed without the list.
        synced_hash text
      );

      -- Blocks that are to be read again. The version changes when addresses join.
      CREATE TABLE address_reread (
        last_height integer PRIMARY KEY,
        next_height integer NOT NULL,
        version integer NOT NULL DEFAULT 0
      );

      CREATE TABLE watched_address (
        address text PRIMARY KEY,
        after_height integer NOT NULL,
        -- The last_height of the re-reading that it waits for.
        reread_to integer,
        -- The index's finalized height when that ended.
        reread_at integer
      );
      CREATE INDEX ON watched_address (reread_to) WHERE reread_to IS NOT NULL;
      CREATE INDEX ON watched_address (reread_at) WHERE reread_at IS NOT NULL;

      CREATE TABLE address_deposit (
        id text COLLATE "C" PRIMARY KEY,
        address text NOT NULL,
        height integer NOT NULL,
        time float8 NOT NULL,
        extrinsic_hash text,
        planck numeric NOT NULL,
        asset_id bigint,
        sender text
      );
      CREATE INDEX ON address_deposit (address);
      CREATE INDEX ON address_deposit (height);

      CREATE TABLE address_outflow (
        id text COLLATE "C" PRIMARY KEY,
        address text NOT NULL,
        height integer NOT NULL,
        time float8 NOT NULL,
        extrinsic_hash text,
        planck numeric NOT NULL,
        asset_id bigint,
        reason text NOT NULL,
        receiver text,
        ref text,
        failure text,
        -- Whose record it is. Burnt dust has none.
        signer text
      );
      CREATE INDEX ON address_outflow (address);
      CREATE INDEX ON address_outflow (height);
    `)
  }

  async down(db) {
    await db.query('DROP TABLE address_outflow, address_deposit, watched_address, address_reread, address_watch')
  }
}
