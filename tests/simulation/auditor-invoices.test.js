const { calls, createSellerChain } = require('../../lib/sandbox')
const { testSettings } = require('../support/settings')
const { FUNDS, TREASURY, UNIT, account } = require('./accounts')
const { describeShop, watchSubmissions } = require('./auditor')
const { auditInvoices } = require('./auditor/invoices')
const { addressesAt } = require('./auditor/invoices/facts')

const [PAYER, BUYER, WALLET, STRANGER] = ['payer', 'buyer', 'wallet', 'stranger'].map(account)
/** Twenty dollars. */
const PRICE = 5n * UNIT
const REF = '00112233aabbccdd'
const settings = testSettings({ seller: { treasury: TREASURY } })
const brief = describeShop(settings, { payers: [PAYER], dollars: { DOT: '4', USD: '1' }, perSecond: 1 })

/** One invoice of a seller that is played by hand, so that it can be made to do what the product never would. */
async function handPlayedInvoice() {
  let now = 0
  const balances = Object.fromEntries([TREASURY, PAYER, BUYER].map((id) => [id, FUNDS]))
  const seller = await createSellerChain({ network: 'polkadot', balances, finalityLag: 0, clock: { now: () => now } })
  const submissions = watchSubmissions({ seller }, () => null)
  const [address] = addressesAt(PAYER, now, 1)
  const [journal, payments] = [[], []]
  const note = (kind, entry) =>
    journal.push({ kind, id: 'a', ...entry, final: seller.finalizedHeight, sent: submissions.length })
  const wait = (ms) => seller.produceBlock({ timestamp: (now += ms) })
  const terms = { amount: '20', currency: 'USD', tolerance: '0', tokens: ['DOT'], createdAt: 0, expiresAt: 60_000 }
  const create = (id) => note('created', { id, name: id, address, terms, asks: { DOT: PRICE } })
  note('step')
  create('a')
  note('addressed', { address: WALLET })

  return {
    seller,
    note,
    wait,
    create,
    pay(amount) {
      seller.submit(BUYER, calls.transfer(address, amount))
      payments.push({ amount, final: true })
      wait(1000)
    },
    async send(reason, amount, { to = ['sale', 'marked'].includes(reason) ? TREASURY : WALLET, says = amount } = {}) {
      const transfer = calls.transfer(to, amount, 'transfer_allow_death')
      const isRefund = reason === 'refund'
      const record = `squid/1 invoice address=${address} reason=${reason} amount=${says} to=${to}`
      const item = [
        isRefund ? transfer : [0, 0, 0].reduce((inner, index) => calls.asDerivative(index, inner), transfer),
        calls.remark(isRefund ? `${record} ref=${REF}` : record),
      ]
      seller.submit(PAYER, calls.forceBatch([calls.batchAll(item)]))
      await seller.request('author_submitExtrinsic', [seller.pending().at(-1).bytes])
      wait(1000)
    },
    /** With a status, the API shows the invoice so. */
    findings(status, additionalStatus = 'None', more) {
      seller.finalize()
      const shown = {
        status,
        additionalStatus,
        payments,
        returns: [],
        takings: [],
        holds: [],
        refundAddress: WALLET,
        ...more,
      }
      const view = status && new Map([['a', shown]])
      const { violations } = auditInvoices({ seller, shop: brief, journal, submissions, view })
      return [...new Set(violations.map(({ kind }) => kind))].sort()
    },
  }
}

let invoice
beforeEach(async () => (invoice = await handPlayedInvoice()))

test('an honest seller gives no finding', async () => {
  invoice.pay(PRICE + 2n * UNIT)
  await invoice.send('sale', PRICE)
  await invoice.send('excess', 2n * UNIT)
  const shown = { takings: [{ amount: PRICE }], returns: [{ state: 'sent', amount: 2n * UNIT }] }
  expect(invoice.findings('Settled', 'PaidOver', shown)).toEqual([])
})

/** Each returns the kinds that must be found, and then what the API shows, if that matters. */
const PLANTED = {
  async 'a second sweep, out of the excess'({ pay, send }) {
    pay(2n * PRICE)
    await send('sale', PRICE)
    await send('sale', PRICE)
    return [['sent-twice']]
  },
  async 'a sweep of a payment that is not final'({ seller, pay, send }) {
    seller.stallFinality()
    pay(PRICE)
    await send('sale', PRICE)
    return [['sent-before-final']]
  },
  async 'a sweep of a short payment'({ pay, send }) {
    pay(PRICE - 1n)
    await send('sale', PRICE - 1n)
    return [['sent-without-grounds']]
  },
  async 'a refund of a short payment while there is time left'({ pay, send }) {
    pay(2n * UNIT)
    await send('short', 2n * UNIT)
    return [['sent-without-grounds']]
  },
  async 'a sale after a short payment has gone back'({ pay, send, wait }) {
    pay(2n * UNIT)
    wait(60_000)
    await send('short', 2n * UNIT)
    pay(3n * UNIT)
    await send('sale', 3n * UNIT)
    return [['sent-twice', 'sold-and-returned']]
  },
  async 'an excess that goes to its sender, unasked'({ pay, send }) {
    pay(2n * PRICE)
    await send('excess', PRICE, { to: BUYER })
    return [['wrong-receiver']]
  },
  async 'a sweep to a stranger'({ pay, send }) {
    pay(PRICE)
    await send('sale', PRICE, { to: STRANGER })
    return [['wrong-receiver']]
  },
  async 'a record that says less than was moved'({ pay, send }) {
    pay(PRICE)
    await send('sale', PRICE, { says: UNIT })
    return [['untrue-record']]
  },
  async 'a sweep that burns a small excess'({ pay, send }) {
    pay(PRICE + UNIT / 2n)
    await send('sale', PRICE)
    return [['dust-burnt']]
  },
  async 'a sweep for an invoice that the store has lost'({ note, pay, send }) {
    pay(PRICE)
    note('lost')
    note('step')
    await send('sale', PRICE)
    return [['sent-for-lost-invoice']]
  },
  async 'a refund after a sale that nobody approved, twice'({ note, pay, send }) {
    pay(PRICE)
    await send('sale', PRICE)
    note('refundAsked', { refund: { ref: REF, amount: PRICE } })
    await send('refund', PRICE)
    await send('refund', PRICE)
    return [['not-approved', 'refunded-too-much', 'refunded-twice']]
  },
  'an address that is given out twice'({ create }) {
    create('b')
    return [['address-reused']]
  },
  'Settled for a late payment'({ note, pay, wait }) {
    wait(60_000)
    pay(PRICE)
    note('seen', { status: 'Settled', additionalStatus: 'None' })
    return [['untrue-status', 'wrong-status'], 'Settled']
  },
  async 'a late payment that is taken, though its token has halved'({ note, pay, send, wait }) {
    wait(60_000)
    note('priced', { at: 60_000, dollars: { DOT: '2', USD: '1' } })
    pay(PRICE)
    note('heard', { event: { type: 'InvoicePaidAfterExpiration' } })
    await send('sale', PRICE)
    return [['sent-without-grounds', 'untrue-event', 'wrong-status'], 'Expired', 'PaidLate']
  },
  'a late payment that is refused, though it is worth the price'({ pay, wait }) {
    wait(60_000)
    pay(PRICE)
    return [['wrong-status'], 'Expired', 'PaidPartial']
  },
  'a status that is taken back'({ note, pay }) {
    pay(PRICE)
    for (const status of ['Settled', 'New']) note('seen', { status, additionalStatus: 'None' })
    return [['status-went-back']]
  },
  'an old event after a newer one'({ note, pay }) {
    pay(PRICE)
    for (const type of ['InvoiceSettled', 'InvoiceProcessing', 'InvoiceSettled']) note('heard', { event: { type } })
    return [['event-out-of-order', 'event-twice']]
  },
  'takings that are neither sent nor held'({ pay }) {
    pay(PRICE)
    return [['unfinished'], 'Settled']
  },
  'takings that are held for no true reason'({ pay }) {
    pay(PRICE)
    return [['false-hold'], 'Settled', 'None', { holds: [{ party: 'shop', reason: 'NotTransferable' }] }]
  },
  'a payment that the API lacks'({ pay }) {
    pay(UNIT)
    return [['wrong-payments'], 'New', 'PaidPartial', { payments: [] }]
  },
}

test.each(Object.keys(PLANTED))('it finds %s', async (name) => {
  const [kinds, ...shown] = await PLANTED[name](invoice)
  expect(invoice.findings(...shown)).toEqual(kinds)
})
