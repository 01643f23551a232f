// Generated from schema.graphql by scripts/generate-migration.js.
module.exports = class Payouts1798104115711 {
  name = 'Payouts1798104115711'

  async up(db) {
    await db.query(`ALTER TABLE "seller_record" ADD "signer" text`)
    await db.query(`ALTER TABLE "seller_record" ADD "payout_tx_id" character varying`)
    await db.query(`CREATE INDEX "IDX_48dd383356f68aec689a44d053" ON "seller_record" ("payout_tx_id") `)
    await db.query(
      `ALTER TABLE "seller_record" ADD CONSTRAINT "FK_48dd383356f68aec689a44d0537" FOREIGN KEY ("payout_tx_id") REFERENCES "transfer"("id") ON DELETE NO ACTION ON UPDATE NO ACTION`,
    )
  }

  async down(db) {
    await db.query(`ALTER TABLE "seller_record" DROP CONSTRAINT "FK_48dd383356f68aec689a44d0537"`)
    await db.query(`DROP INDEX "public"."IDX_48dd383356f68aec689a44d053"`)
    await db.query(`ALTER TABLE "seller_record" DROP COLUMN "payout_tx_id"`)
    await db.query(`ALTER TABLE "seller_record" DROP COLUMN "signer"`)
  }
}
