const { createHash } = require('node:crypto')
const { afterForgetting } = require('../../lib/invoices/restored')
const { proposeRefund } = require('../../lib/invoices/reports/refund')
const { matchInvoices } = require('../../lib/ops/matches')
const { BUYER, DOT, dot, invoice, judged, paid, sent, TREASURY } = require('./staged')
const { MERCHANT_KEY } = require('../support/invoices')
const { openStagedShop, shown } = require('../web/staged-shop')

test('an invoice’s story says who decided what, names a key by its fingerprint, and leaves out what was refused', async () => {
  const shop = await openStagedShop()
  try {
    const { id } = await shop.invoice()
    const ask = (path, body, headers) =>
      fetch(shop.url + path, {
        method: body ? 'POST' : 'GET',
        headers: { authorization: `token ${MERCHANT_KEY}`, 'content-type': 'application/json', ...headers },
        body: JSON.stringify(body),
      })
    const mark = (status, headers) => ask(`/api/v1/stores/shop/invoices/${id}/status`, { status }, headers)
    await ask(`/i/${id}/refund-address`, { address: shown(BUYER) })
    await mark('Invalid')
    await mark('Invalid')
    await mark('Settled', { 'x-requested-with': 'desk' })
    const other = `0x${'c1'.repeat(32)}`
    await proposeRefund(await shop.store.get(id), { to: other }, await shop.store.till(), 0).carryOut(shop.store)

    const key = createHash('sha256').update(MERCHANT_KEY).digest('hex').slice(0, 8)
    const told = [
      `Refund address set to ${shown(BUYER)}, by the buyer`,
      `Marked Invalid, by the API, with key ${key}`,
      `Marked Settled, by the desk, with key ${key}`,
      `Refund address set to ${shown(other)}, by a command`,
    ]
    const { decisions } = await (await ask(`/desk/api/invoices/${id}`)).json()
    expect(decisions.map(({ what, by }) => `${what}, by ${by}`)).toEqual(told)
    const [lines] = await (await matchInvoices(shop.store, { filter: {}, search: id, limit: 1 })).inFull()
    expect(lines.filter((line) => line.includes(', by '))).toEqual(told.map((text) => expect.stringContaining(text)))
  } finally {
    await shop.close()
  }
})

test('refund tells of a refund that only the chain shows, and makes no new one until the chain has been read', () => {
  const till = { tokens: [DOT], ss58Prefix: 0, ownAccounts: [TREASURY] }
  const sale = [paid(20, dot(5)), sent(21, 'sale', dot(5))]
  const backedUp = judged(invoice({ refundAddress: BUYER }), 30, ...sale)
  const restored = afterForgetting(backedUp, backedUp.judged.time + 600_000)
  expect(() => proposeRefund(restored, { amount: '2' }, till, 0)).toThrow(/has yet to read/)
  const read = judged(restored, 50, ...sale, sent(35, 'refund', dot(2), { ref: 'f'.repeat(16) }))
  expect(proposeRefund(read, { amount: '2' }, till, 0).lines).toContain('Refunded before: 2 DOT.')
})

test('a restore withdraws the approval of no refund that has been sent', () => {
  const refunds = ['e', 'f'].map((digit) => ({ ref: digit.repeat(16), amount: { planck: 1n }, approvedAt: 7 }))
  const history = [paid(20, dot(5)), sent(21, 'sale', dot(5)), sent(25, 'refund', dot(2), { ref: refunds[0].ref })]
  const restored = afterForgetting(judged(invoice({ refundAddress: BUYER, refunds }), 30, ...history), 0)
  expect(restored.refunds.map(({ approvedAt }) => approvedAt)).toEqual([7, undefined])
})
