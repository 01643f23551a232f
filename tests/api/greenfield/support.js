const { once } = require('node:events')
const express = require('express')
const { createGreenfield, createMerchantGate, greenfieldPaths } = require('../../../lib/api/greenfield')
const { fromDecimal } = require('../../../lib/invoices/fraction')
const { judge } = require('../../../lib/invoices/judge')
const { createInvoiceStore, openStoreDatabase } = require('../../../lib/invoices/store')
const { writeTill } = require('../../../lib/invoices/store/till')
const { createLog } = require('../../../lib/support/log')
const { jumpingClock } = require('../../support/clock')
const { freshDatabase } = require('../../support/database')
const { checkAnswer } = require('./description')

const KEY = 'a-merchant-key-that-is-only-for-tests'
const INVOICES = '/stores/shop/invoices'
const TOKENS = {
  DOT: { name: 'DOT', decimals: 10, minimum: 100_000_000n },
  USDT: { name: 'USDT', assetId: 1984, decimals: 6, minimum: 10_000n },
}
const TILL = {
  payer: `0x${'11'.repeat(32)}`,
  ownAccounts: [],
  genesisHash: `0x${'22'.repeat(32)}`,
  ss58Prefix: 0,
  tokens: Object.values(TOKENS),
  height: 100,
}

/** Keeps each answer, whichever client asked. */
const recordInto = (answers) => (request, response, next) => {
  const [{ method, path }, { write, end }, chunks] = [request, response, []]
  response.write = (chunk) => (chunks.push(chunk), write.call(response, chunk))
  response.end = (chunk, ...rest) => {
    answers.push({ method, path, status: response.statusCode, text: chunks.join('') + (chunk ?? '') })
    return end.call(response, chunk, ...rest)
  }
  next()
}

/** Serves the API over a store. Every answer is checked against docs/openapi.json, by `call` or at `close`. */
async function serve({ store, clock, rates, settings: given }) {
  const invoices = { merchantKeys: [KEY], storeName: 'Tea & Cake', minutes: 60, tolerance: '0' }
  const settings = { paused: false, seller: { previousPayers: [] }, invoices, ...given }
  const [answers, logged] = [[], []]
  const log = createLog({ level: 'trace', pretty: false, output: { write: (line) => logged.push(line) } })
  const gate = createMerchantGate({ keys: [KEY], clock })
  const router = createGreenfield({ settings, store, rates, gate, log, clock })
  const server = express().use(greenfieldPaths(settings), recordInto(answers), router).listen(0, '127.0.0.1')
  await once(server, 'listening')
  const url = `http://127.0.0.1:${server.address().port}`
  const checkAnswers = () => answers.splice(0).forEach(checkAnswer)

  /** A `body` that is text or bytes is sent as it is. */
  async function call(method, path, body, headers = {}) {
    const response = await fetch(`${url}/api/v1${path}`, {
      method,
      headers: { authorization: `token ${KEY}`, 'content-type': 'application/json', ...headers },
      body: typeof body === 'string' || Buffer.isBuffer(body) ? body : JSON.stringify(body),
    })
    const text = await response.text()
    checkAnswers()
    return { status: response.status, headers: response.headers, body: text === '' ? undefined : JSON.parse(text) }
  }

  async function ok(...request) {
    const { status, body } = await call(...request)
    if (status !== 200) throw new Error(`${status}: ${JSON.stringify(body)}`)
    return body
  }

  async function close() {
    server.close().closeAllConnections()
    checkAnswers()
  }

  return { url, logged, call, ok, close }
}

/**
 * The API over a new store in Postgres, with no processor: `pay` stages what one would write. A DOT is worth 4.20 USD
 * until `prices` is changed.
 */
async function openApi({ ready = true, settings } = {}) {
  const { connection, drop } = await freshDatabase({ migrated: false })
  const db = await openStoreDatabase(connection)
  const clock = jumpingClock()
  const store = createInvoiceStore({ db, perSecond: 100, clock, sleep: async (ms) => clock.jump(ms) })
  if (ready) await writeTill(db, TILL)
  const prices = { USD: { DOT: '4.20', USDT: '1' }, DOT: { DOT: '1' }, USDT: { USDT: '1' } }
  const rates = {
    in: async (currency) =>
      new Map(Object.entries(prices[currency] ?? {}).map(([name, rate]) => [name, fromDecimal(rate)])),
  }
  const served = await serve({ store, clock, rates, settings })
  let height = TILL.height

  return {
    ...served,
    store,
    clock,
    prices,
    dropStore: drop,
    /** The same store behind other settings. */
    twin: (others) => serve({ store, clock, rates, settings: others }),
    create: (fields) => served.ok('POST', INVOICES, { amount: '21.00', currency: 'USD', ...fields }),
    count: async () => (await store.select('true')).length,
    pay(id, planck, token = 'DOT', { final = true } = {}) {
      const [top, time] = [++height, clock.now()]
      const amount = { planck, assetId: TOKENS[token].assetId }
      const extrinsicHash = `0x${top.toString(16).padStart(64, '0')}`
      const deposit = { id: `0000000${top}-abcde-000002`, height: top, time, amount, extrinsicHash }
      const view = { height: final ? top : top - 1, top, time }
      return store.change(id, (invoice) => judge(invoice, { deposits: [deposit], outflows: [] }, view))
    },
    async close() {
      await served.close().finally(() => db.destroy())
    },
  }
}

module.exports = { INVOICES, KEY, openApi, serve, TILL }
