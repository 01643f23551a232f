// Gives what release 0.1.0 stored the fields that it lacks. What it did store stays as it is.
module.exports = class OneShape1798900200000 {
  name = 'OneShape1798900200000'

  async up(db) {
    await db.query(`
      -- The value of each field that facts lacks.
      ALTER TABLE settlement.deployment ADD defaults jsonb NOT NULL DEFAULT '{"assets": [], "depositsFrom": 0}';

      -- No key ever leaves the list. Where it has several, the processor reads the records' blocks again.
      UPDATE seller_record SET signer = facts #>> '{basis,payers,0}' FROM settlement.deployment
       WHERE signer IS NULL AND jsonb_array_length(facts #> '{basis,payers}') = 1;
    `)
    // The SDK makes its tables when the indexer first starts.
    const [{ started }] = await db.query(`SELECT to_regclass('squid_processor.hot_block') IS NOT NULL AS started`)
    if (!started) return
    // That release listed no deposits, so they begin after the last block that it read.
    await db.query(`
      UPDATE settlement.deployment
         SET defaults = defaults || jsonb_build_object(
               'depositsFrom', greatest(height, (SELECT max(height) FROM squid_processor.hot_block)) + 1)
        FROM squid_processor.status WHERE NOT facts ? 'depositsFrom'
    `)
  }

  async down(db) {
    await db.query('ALTER TABLE settlement.deployment DROP defaults')
  }
}
