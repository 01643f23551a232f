// Generated from schema.graphql by scripts/generate-migration.js.
module.exports = class Tokens1798106447600 {
  name = 'Tokens1798106447600'

  async up(db) {
    await db.query(`ALTER TABLE "transfer" ADD "asset_id" integer`)
    await db.query(`ALTER TABLE "payment" ADD "refund_to" text`)
    await db.query(`ALTER TABLE "payment" ADD "excess_returned_by_id" character varying`)
    await db.query(`CREATE INDEX "IDX_76d33d4d20c088283387628ae5" ON "payment" ("excess_returned_by_id") `)
    await db.query(
      `ALTER TABLE "payment" ADD CONSTRAINT "FK_76d33d4d20c088283387628ae59" FOREIGN KEY ("excess_returned_by_id") REFERENCES "seller_record"("id") ON DELETE NO ACTION ON UPDATE NO ACTION`,
    )
  }

  async down(db) {
    await db.query(`ALTER TABLE "payment" DROP CONSTRAINT "FK_76d33d4d20c088283387628ae59"`)
    await db.query(`DROP INDEX "public"."IDX_76d33d4d20c088283387628ae5"`)
    await db.query(`ALTER TABLE "payment" DROP COLUMN "excess_returned_by_id"`)
    await db.query(`ALTER TABLE "payment" DROP COLUMN "refund_to"`)
    await db.query(`ALTER TABLE "transfer" DROP COLUMN "asset_id"`)
  }
}
