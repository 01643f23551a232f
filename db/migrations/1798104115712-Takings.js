// Settlement's tables for payouts and excesses, and two things that a re-index by the first release could get wrong.
module.exports = class Takings1798104115712 {
  name = 'Takings1798104115712'

  async up(db) {
    await db.query(`
      -- The payments that have their receipt, and the payouts, as of settlement.record_cursor.
      CREATE TABLE settlement.takings (
        asset_id integer PRIMARY KEY, -- -1 for the chain's own token
        earned numeric NOT NULL,
        forwarded numeric NOT NULL
      );
      INSERT INTO settlement.takings
      SELECT -1, coalesce(sum(t.amount), 0), 0
        FROM payment p JOIN transfer t ON t.id = p.transfer_id WHERE p.state = 'Completed';

      ALTER TABLE settlement.refund_request ADD refund_to text;

      -- The operator's requests to return what was paid above a price, until that is done or the chain refuses it.
      CREATE TABLE settlement.excess_request (payment_id varchar PRIMARY KEY, refund_to text);

      -- A name that was sold twice belongs to its later buyer.
      UPDATE domain SET owner_id = latest.target_id, created_at = latest.time, created_at_block = latest.decided_at_block
        FROM (SELECT DISTINCT ON (o.domain_id) o.domain_id, o.target_id, p.decided_at_block,
                     coalesce(p.decided_at_time, o.created_at_time) AS time
                FROM domain_registration_order o JOIN payment p ON p.id = o.payment_id
               WHERE p.state IN ('Delivered', 'Completed') ORDER BY o.domain_id, 4 DESC, p.id DESC) latest
       WHERE domain.id = latest.domain_id AND domain.created_at < latest.time;

      -- A payment whose record shows that it was an order is not unclaimed.
      WITH claimed AS (
        DELETE FROM unclaimed_payment u USING payment p
         WHERE p.id = u.id AND (p.state IN ('Delivered', 'Completed') OR p.validated_at_block IS NOT NULL)
        RETURNING u.id, u.remark
      ) UPDATE payment p SET remark = claimed.remark FROM claimed WHERE p.id = claimed.id;
    `)
  }

  async down(db) {
    await db.query(`
      DROP TABLE settlement.takings, settlement.excess_request;
      ALTER TABLE settlement.refund_request DROP refund_to;
    `)
  }
}
