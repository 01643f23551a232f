// Lets the status and the operator's search answer without reading the whole ledger.
// The indexes are all on expressions, so TypeORM, which knows only those of schema.graphql, leaves them alone.
const NAME = `left(split_part(lower(split_part(remark, '::', 7)), '.', 1), 64)`
const OP_ID = `left(split_part(remark, '::', 5), 64)`

const countOf = (rows, sign) => `
  SELECT product, state, ${sign}count(*) AS count FROM ${rows}
   WHERE product IS NOT NULL AND state IN ('Completed', 'Refunded') GROUP BY 1, 2`

module.exports = class Census1798157600000 {
  name = 'Census1798157600000'

  async up(db) {
    await db.query(`
      CREATE INDEX payment_held ON payment ((hold_reason IS NULL)) WHERE hold_reason IS NOT NULL;
      CREATE INDEX payment_name ON payment ((${NAME}));
      CREATE INDEX failed_record ON seller_record ((split_part(record, ' ', 2))) WHERE failure IS NOT NULL;
      CREATE INDEX unclaimed_name ON unclaimed_payment ((${NAME}));
      CREATE INDEX unclaimed_op_id ON unclaimed_payment ((${OP_ID}));

      -- Orders are closed only by an update of a final row. A trigger counts them, so that any release may do it.
      CREATE TABLE settlement.closed_orders (product text, state text, count bigint NOT NULL, PRIMARY KEY (product, state));
      INSERT INTO settlement.closed_orders ${countOf('payment', '')};
      CREATE FUNCTION settlement.count_closed() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
        INSERT INTO settlement.closed_orders AS c
        SELECT product, state, sum(count) FROM (${countOf('new_rows', '')} UNION ALL ${countOf('old_rows', '-')}) change
         GROUP BY 1, 2 HAVING sum(count) <> 0
            ON CONFLICT (product, state) DO UPDATE SET count = c.count + excluded.count;
        RETURN NULL;
      END $$;
      CREATE TRIGGER count_closed AFTER UPDATE ON payment REFERENCING OLD TABLE AS old_rows NEW TABLE AS new_rows
        EXECUTE FUNCTION settlement.count_closed();
    `)
  }

  async down(db) {
    await db.query(`
      DROP FUNCTION settlement.count_closed CASCADE;
      DROP TABLE settlement.closed_orders;
      DROP INDEX payment_held, payment_name, failed_record, unclaimed_name, unclaimed_op_id;
    `)
  }
}
