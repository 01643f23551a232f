// The records by which invoice stores claim payer keys. Like the addresses' tables, no query of the API reaches it.
module.exports = class Claims1798900000000 {
  name = 'Claims1798900000000'

  async up(db) {
    await db.query(`
      CREATE TABLE store_claim (
        id text COLLATE "C" PRIMARY KEY,
        height integer NOT NULL,
        time float8 NOT NULL,
        signer text NOT NULL,
        store text NOT NULL,
        "takesOver" boolean NOT NULL
      )
    `)
  }

  async down(db) {
    await db.query('DROP TABLE store_claim')
  }
}
