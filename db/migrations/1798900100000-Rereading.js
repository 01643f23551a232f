// Blocks are read again in parts, newest first. No clock has a say in which. Money that cannot count is kept too.
module.exports = class Rereading1798900100000 {
  name = 'Rereading1798900100000'

  async up(db) {
    await db.query(`
      -- The blocks from read_from to last_height are done. Those below are being read from part_first, up to part_next.
      ALTER TABLE address_reread ADD read_from integer, ADD part_first integer, ADD part_next integer;
      CREATE INDEX watched_address_waiting ON watched_address (reread_to, after_height) WHERE reread_to IS NOT NULL;
      DROP INDEX watched_address_reread_to_idx;

      -- The list's own height when its end was last reached.
      ALTER TABLE address_watch DROP synced_at, ADD synced_height integer NOT NULL DEFAULT -1;

      -- Why it can pay no invoice.
      ALTER TABLE address_deposit ADD barred text;
    `)
  }

  async down(db) {
    await db.query(`
      DELETE FROM address_deposit WHERE barred IS NOT NULL;
      ALTER TABLE address_deposit DROP barred;
      ALTER TABLE address_watch DROP synced_height, ADD synced_at float8 NOT NULL DEFAULT 0;
      CREATE INDEX ON watched_address (reread_to) WHERE reread_to IS NOT NULL;
      DROP INDEX watched_address_waiting;
      ALTER TABLE address_reread DROP read_from, DROP part_first, DROP part_next;
    `)
  }
}
