const { createHash } = require('node:crypto')

const md5 = (n) => createHash('md5').update(`${n}`).digest('hex')

/** The nth stored order. Names and accounts come in no order, as real ones do. */
const storedOrder = (n) => ({ opId: md5(n), domain: `${md5(n)}.sub`, target: `account-${md5(n)}` })

/** Ids that sort before any real block's, and times a minute apart that end yesterday. */
const SERIES = `FROM (SELECT '0000000000-' || lpad(n::text, 12, '0') AS id, md5(n::text) AS key,
                             now() - interval '1 day' - ($1 - n) * interval '1 minute' AS at
                        FROM generate_series(0, $1 - 1) n) series`

const TABLES = {
  'account (id)': `'account-' || key`,
  'domain (id, owner_id)': `key || '.sub', 'account-' || key`,
  'transfer (id, block_hash, extrinsic_hash, event_index, amount, token, from_id, to_id)': `
    id, key, key, 0, 1, 'DOT', 'account-' || key, 'account-' || md5('0')`,
  'seller_record (id, block_height, block_hash, time)': 'id, 0, key, at',
  'payment (id, block_height, paid_at, product, op_id, state, transfer_id, closed_by_id, remark)': `
    id, 0, at, 'domain', key, 'Completed', id, id, concat_ws('::', 'social_t_0::0.1::1::DMN_REG', key, key, key || '.sub', 'DOT')`,
  [`domain_registration_order (id, status, refund_status, token, created_at_block, created_at_time, updated_at_block,
    updated_at_time, block_hash_seller_chain, purchase_rmrk, target_id, payment_id, purchase_tx_id, domain_id)`]: `
    key, 'Successful', 'None', 'DOT', 0, at, 0, at, key, '{}', 'account-' || key, id, id, key || '.sub'`,
}

/** Fills a database with delivered orders, far faster than settling them would. */
async function storeOrders(db, orders) {
  await db.transaction(async (tx) => {
    // Skips the checks of foreign keys.
    await tx.query('SET LOCAL session_replication_role = replica')
    for (const [table, values] of Object.entries(TABLES)) {
      await tx.query(`INSERT INTO ${table} SELECT ${values} ${SERIES}`, [orders])
    }
    await tx.query(`INSERT INTO settlement.closed_orders VALUES ('domain', 'Completed', $1)`, [orders])
    await tx.query('UPDATE settlement.record_cursor SET last_id = (SELECT max(id) FROM seller_record)')
  })
  await db.query('ANALYZE')
}

module.exports = { storedOrder, storeOrders }
