const { ok } = require('node:assert')
const { randomUUID } = require('node:crypto')
const { MERCHANT_KEY } = require('./product')

const INVOICES_PATH = '/api/v1/stores/shop/invoices'

/** What a shop sends for an order of 10 dollars, which is 2.5 DOT. */
const invoiceRequest = () => ({
  headers: { 'Content-Type': 'application/json', Authorization: `token ${MERCHANT_KEY}` },
  body: JSON.stringify({ amount: '10', currency: 'USD', metadata: { orderId: randomUUID() } }),
})

async function postInvoice(web) {
  const response = await fetch(web + INVOICES_PATH, { method: 'POST', ...invoiceRequest() })
  const text = await response.text()
  ok(response.ok, text)
}

const COPIES = `
  WITH counted AS (UPDATE invoices.counter SET seq = seq + $1 RETURNING seq - $1 AS last)
  INSERT INTO invoices.invoice
  SELECT copy.* FROM counted, generate_series(1, $1::int) n, md5(n::text) key,
         (SELECT invoice FROM invoices.invoice ORDER BY seq LIMIT 1) first,
         jsonb_populate_record(first.invoice, jsonb_build_object(
           'id', left(key, 27), 'seq', last + n, 'address_number', n, 'address', '0x' || key || key, 'order_id', key,
           'status', 'Expired', 'created_at', now() - n * interval '1 minute')) copy`

/** Adds expired copies of the store's first invoice, each with an id and an address of its own. */
async function storeInvoices(db, invoices) {
  await db.query(COPIES, [invoices])
  await db.query('VACUUM ANALYZE')
}

module.exports = { INVOICES_PATH, invoiceRequest, postInvoice, storeInvoices }
