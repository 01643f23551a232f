const { createHmac } = require('node:crypto')
const { once } = require('node:events')
const { createServer } = require('node:http')
const { text } = require('node:stream/consumers')
const { createInvoiceStore, openStoreDatabase } = require('../../../lib/invoices/store')
const { writeTill } = require('../../../lib/invoices/store/till')
const { freshDatabase } = require('../../support/database')
const { DOT, invoice, judged, PAYER, USDT } = require('../staged')

const { amount, currency, tolerance, methods, createdAt } = invoice().terms
const PRICE = { amount, currency, tolerance, methods, lifetimeMs: 3_600_000 }

/** A store whose clock stands still until `clock.time` is set. Its invoices are those of `staged`. */
async function openStore(poolOptions) {
  const { url } = await freshDatabase({ migrated: false })
  const db = await openStoreDatabase({ url }, poolOptions)
  const clock = { time: createdAt, now: () => clock.time }
  const store = createInvoiceStore({ db, perSecond: 1000, clock, sleep: async (ms) => (clock.time += ms) })
  await writeTill(db, {
    payer: PAYER,
    ownAccounts: [],
    genesisHash: '0x01',
    ss58Prefix: 0,
    tokens: [DOT, USDT],
    height: 8,
  })
  return {
    url,
    db,
    clock,
    store,
    make: (metadata = {}) => store.create({ price: PRICE, metadata, checkout: {} }),
    judge: ({ id }, height, ...happened) => store.change(id, (before) => judged(before, height, ...happened)),
  }
}

/** A shop's endpoint. `answer(response, event)` may be replaced; `heard` has each event, and `taken` those it gave 200. */
async function startReceiver(answer = (response) => response.end()) {
  const receiver = { answer, heard: [], taken: [], requests: [] }
  const server = createServer(async (request, response) => {
    const body = await text(request)
    const event = JSON.parse(body)
    receiver.requests.push({ body, headers: request.headers, path: request.url })
    receiver.heard.push(event)
    response.on('finish', () => response.statusCode === 200 && receiver.taken.push(event))
    receiver.answer(response, event)
  })
  await once(server.listen(0, '127.0.0.1'), 'listening')
  const { port } = server.address()
  return Object.assign(receiver, {
    url: `http://127.0.0.1:${port}/private-path`,
    stop: () => new Promise((resolve) => server.close(resolve).closeAllConnections()),
    resume: () => once(server.listen(port, '127.0.0.1'), 'listening'),
  })
}

const withStatus = (status, headers) => (response) => response.writeHead(status, headers).end()
const isSigned = ({ body, headers }, secret) =>
  headers['btcpay-sig'] === `sha256=${createHmac('sha256', secret).update(body).digest('hex')}`
const typesOf = (events, { id }) => events.filter(({ invoiceId }) => invoiceId === id).map(({ type }) => type)

const SALE = [
  'InvoiceCreated',
  'InvoiceReceivedPayment',
  'InvoiceProcessing',
  'InvoicePaymentSettled',
  'InvoiceSettled',
]

module.exports = { isSigned, openStore, SALE, startReceiver, typesOf, withStatus }
