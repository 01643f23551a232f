// Sends requests to the API. They are made beforehand and written to bare sockets, so that the server sets the pace.
const { once } = require('node:events')
const { connect } = require('node:net')
const { u8aToHex } = require('@polkadot/util')
const { boxKeysOf, createTokenMaker } = require('../../lib/client/token')
const { formatAccount } = require('../../lib/support/account')
const { serve } = require('../support/child')
const { INVOICES_PATH, invoiceRequest } = require('../support/stored-invoices')
const { CLIENT_MNEMONIC, MANAGER_MNEMONIC, reservationNumber } = require('../support/reservations')

const CONNECTIONS = 16

const BY_IDS = `query ($ids: [String!]!) { getPendingOrdersByIds(ids: $ids) { orders { id account clientId timestamp } } }`
const CONFIG = `{ sellerConfigInfo {
  isServiceOperational dmnRegPendingOrderExpTime domainHostChain domainHostChainPrefix domainRegistrationPriceFactor
  remarkProtName remarkProtVersion sellerApiAuthTokenManager sellerChain sellerChainPrefix sellerToken { decimal name }
  sellerTreasuryAccount
} }`
const CREATE =
  'mutation ($domain: String!, $account: String!) { createPendingOrder(account: $account, domain: $domain) }'

const makeHeaders = createTokenMaker(CLIENT_MNEMONIC, u8aToHex(boxKeysOf(MANAGER_MNEMONIC).publicKey))
let url, stored
let made = 0

/** Each makes a request, with a text that only the right answer holds. */
const OPERATIONS = {
  idle: () => ({ query: '{ idle }', proof: '"idle":true' }),
  sellerConfigInfo: () => ({ query: CONFIG, proof: '"isServiceOperational":true' }),
  getPendingOrdersByIds() {
    const { name, account } = reservationNumber(Math.floor(Math.random() * stored))
    return { query: BY_IDS, variables: { ids: [name] }, proof: `"account":"${account}"` }
  },
  createPendingOrder() {
    const { name, account } = reservationNumber(stored + made++)
    const variables = { domain: name, account: formatAccount(account, 28) }
    return { query: CREATE, variables, headers: makeHeaders(), proof: '"createPendingOrder":true' }
  },
  insertRow: () => ({ path: '/row', ...invoiceRequest(), proof: '"id":' }),
  createInvoice: () => ({ path: INVOICES_PATH, ...invoiceRequest(), proof: '"status":"New"' }),
}

function encode({
  query,
  variables,
  body = JSON.stringify({ query, variables }),
  path = url.pathname,
  headers,
  proof,
}) {
  const all = { Host: url.host, 'Content-Type': 'application/json', 'Content-Length': body.length, ...headers }
  const lines = Object.entries(all).map(([name, value]) => `${name}: ${value}`)
  return { bytes: Buffer.from([`POST ${path} HTTP/1.1`, ...lines, '', body].join('\r\n')), proof }
}

/** Sends requests from the queue, each once the last is answered, until it is empty. */
function drain(socket, queue) {
  return new Promise((resolve, reject) => {
    let request, reply
    function next() {
      ;[request, reply] = [queue.pop(), '']
      if (request) socket.write(request.bytes)
      else resolve()
    }
    socket.on('error', reject).on('close', () => reject(new Error('The server hung up')))
    socket.setEncoding('latin1').on('data', (chunk) => {
      reply += chunk
      const bodyAt = reply.indexOf('\r\n\r\n') + 4
      if (bodyAt < 4 || reply.length < bodyAt + Number(/content-length: (\d+)/i.exec(reply)?.[1])) return
      if (reply.includes(request.proof) && !reply.includes('"errors"')) next()
      else reject(new Error(`A wrong answer: ${reply}`))
    })
    next()
  })
}

serve({
  start(options) {
    url = new URL(options.url)
    stored = options.reservations
  },

  /** The seconds that one round takes. */
  async time(operation, requests) {
    const queue = Array.from({ length: requests }, () => encode(OPERATIONS[operation]()))
    const sockets = Array.from({ length: CONNECTIONS }, () =>
      connect({ host: url.hostname, port: url.port, noDelay: true }),
    )
    await Promise.all(sockets.map((socket) => once(socket, 'connect')))
    const started = performance.now()
    await Promise.all(sockets.map((socket) => drain(socket, queue)))
    const seconds = (performance.now() - started) / 1000
    for (const socket of sockets) socket.destroy()
    return seconds
  },

  made: () => made,
})
