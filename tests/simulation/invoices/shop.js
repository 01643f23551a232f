const { Agent, request } = require('node:http')
const { json } = require('node:stream/consumers')
const { approved, withApproval, withRefundAddress } = require('../../../lib/invoices/actions')
const { COMMAND } = require('../../../lib/invoices/decisions/log')
const { sumsToApprove } = require('../../../lib/invoices/returns')
const { createWebhook } = require('../../../lib/invoices/webhooks')
const { bodyOf } = require('../../../lib/invoices/webhooks/body')
const { claim, record } = require('../../../lib/invoices/webhooks/queue')
const { formatAccount } = require('../../../lib/support/account')
const { accountOf } = require('../auditor/rules')
const { mayMakeInvoice } = require('../limits')
const { dollarsIn } = require('./prices')
const { createStarknetOperator } = require('./starknet/operator')

const INVOICES = '/api/v1/stores/shop/invoices'
/** Postgres's codes for a wrong value or statement. The API answers 503 for them, as it does while the store is not ready. */
const BAD_SQL = /^(22|42)/
const agent = new Agent({ keepAlive: true })

function planckOf(amount, decimals) {
  const [whole, part = ''] = amount.split('.')
  return BigInt(whole + part.padEnd(decimals, '0'))
}

/** All that a shop, its buyers and the operator do to invoices. What is answered goes into the auditor's `journal`. */
function createShop(world, { web, store }) {
  const { seller, clock, setup } = world
  const { tokens } = world.shop()
  const journal = []
  const made = []
  let losesCommit, badStatement

  const note = (kind, entry) =>
    journal.push({
      kind,
      ...entry,
      final: seller.finalizedHeight,
      times: world.starknet?.times(),
      sent: world.submissions.length,
    })

  const starknet = world.starknet && createStarknetOperator(world, { web, made, note })

  web.tap.around = async ({ what, run }) => {
    const result = await run().catch((error) => {
      if (BAD_SQL.test(error.code)) badStatement = error
      throw error
    })
    if (what !== 'COMMIT' || !losesCommit) return result
    losesCommit()
    losesCommit = undefined
    throw new Error('The connection was lost')
  }

  /** Undefined for an answer with a status among those `expected`. Any other error ends the run. */
  async function ask(path, body, { expected = [], headers } = {}) {
    const options = { host: '127.0.0.1', port: web.port, path, agent, method: body ? 'POST' : 'GET' }
    const authorization = `token ${setup.invoices.merchantKeys[0]}`
    const response = await new Promise((resolve, reject) =>
      request({ ...options, headers: { authorization, 'content-type': 'application/json', ...headers } }, resolve)
        .on('error', reject)
        .end(body && JSON.stringify(body)),
    )
    const answer = await json(response)
    if (badStatement) throw badStatement
    if (response.statusCode === 200) return answer
    if (expected.includes(response.statusCode)) return undefined
    throw new Error(`${path} answered ${response.statusCode}: ${JSON.stringify(answer)}`)
  }

  const tokenNamed = (token) =>
    tokens.find(({ name }) => name === token) ?? { assetId: Number(/^asset (\d+)$/.exec(token)[1]), decimals: 0 }

  function money({ amount, token }) {
    const { assetId, decimals } = tokenNamed(token)
    return { assetId, amount: planckOf(amount, decimals) }
  }

  async function list() {
    const listed = await ask(INVOICES)
    for (const { id, status, additionalStatus } of listed) {
      note('seen', { id, status, additionalStatus })
      Object.assign(made.find((each) => each.id === id) ?? {}, { status })
    }
    return listed
  }

  return {
    journal,
    made,
    note,
    list,
    starknet,
    /** The API's next commit of an invoice takes effect, and its answer is lost. */
    loseNextCommit: undefined,

    /** Nothing is ever sent to this URL: `hear` takes the events from the queue. */
    async subscribe() {
      if (setup.webhooks) await createWebhook(store.db, { url: 'http://127.0.0.1/events' }, clock.now())
    },

    /** Takes what a sender would send, in its order. */
    async hear() {
      const now = clock.now()
      for (let due; setup.webhooks && due?.length !== 0;) {
        due = await claim(store.db, { now, leaseMs: 0, atOnce: 100, inFlight: [] })
        for (const delivery of due) {
          const event = JSON.parse(bodyOf(delivery))
          note('heard', { id: event.invoiceId, event })
          await record(store.db, delivery, { at: now, httpCode: 200 })
        }
      }
    },

    /** Undefined while the store is not ready, or for a price that no token can pay. */
    async create({ amount, currency, minutes, monitoringMinutes, tolerance, paymentMethods }) {
      if (!mayMakeInvoice(world, made)) return undefined
      const name = `invoice ${made.length + 1}`
      const checkout = { expirationMinutes: minutes, monitoringMinutes, paymentTolerance: tolerance, paymentMethods }
      const post = (...expected) =>
        ask(INVOICES, { amount, currency, checkout }, { expected, headers: { 'idempotency-key': name } })
      ;[losesCommit, this.loseNextCommit] = [this.loseNextCommit, undefined]
      const first = losesCommit && (await post(400, 422, 500, 503))
      losesCommit = undefined
      const { id } = first || ((await post(400, 422, 503)) ?? {})
      if (!id) return undefined
      const createdAt = clock.now() + world.skew
      const offered = await ask(`${INVOICES}/${id}/payment-methods`)
      const methods = offered.filter(({ paymentMethodId }) => paymentMethodId.endsWith('-CHAIN'))
      const asks = Object.fromEntries(
        methods.map((each) => [each.currency, money({ ...each, token: each.currency }).amount]),
      )
      const times = { createdAt, expiresAt: createdAt + minutes * 60_000, skew: world.skew }
      const terms = {
        amount,
        currency,
        tolerance,
        monitoringMinutes,
        dollars: dollarsIn(world),
        tokens: Object.keys(asks),
        ...times,
      }
      const offers = await starknet?.offersOf(id)
      const invoice = { id, name, address: accountOf(methods[0].destination), terms, asks, offers: offers ?? [] }
      note('created', invoice)
      made.push(Object.assign(invoice, { era: world.storeEra, skew: world.skew }))
      return invoice
    },

    async mark({ id }, mark) {
      if (await ask(`${INVOICES}/${id}/status`, { status: mark }, { expected: [404, 422] }))
        note('marked', { id, mark })
    },

    async nameRefundAddress({ id }, address) {
      const answer = await ask(
        `/i/${id}/refund-address`,
        { address: formatAccount(address) },
        { expected: [404, 409, 422, 503] },
      )
      if (answer) note('addressed', { id, address })
    },

    /** Returns the refs of the refunds on the seller chain, one for each token. */
    async askForRefund({ id }, subtractPercentage) {
      const body = { refundVariant: 'RateThen', subtractPercentage }
      const answer = await ask(`${INVOICES}/${id}/refund`, body, { expected: [400, 404, 422] })
      const refs = []
      for (const [i, ref] of (answer?.id.split('-') ?? []).entries()) {
        const { amount, currency: token, paymentMethodId } = answer.amounts[i]
        if (paymentMethodId.endsWith('-STARKNET')) {
          const { contract, decimals } = setup.starknet.settings.tokens.find(({ name }) => name === token)
          note('owedOnStarknet', { id, refund: { contract, amount: planckOf(amount, decimals) } })
          continue
        }
        refs.push(ref)
        note('refundAsked', { id, refund: { ref, ...money({ amount, token }) } })
      }
      return refs
    },

    // These three are the operator's `refund`.

    async approve({ id }, refs) {
      const changed = await web.serving.store.change(id, (invoice) => approved(invoice, refs, clock.now()))
      if (changed) note('approved', { id, refs })
    },

    async approveReturn({ id }) {
      const seen = await web.serving.store.get(id)
      if (!seen?.refundAddress) return
      const [to, sums] = [seen.refundAddress, sumsToApprove(seen)]
      await web.serving.store.change(id, (invoice) => withApproval(invoice, { to, upTo: sums }), COMMAND)
      const upTo = sums.map(({ planck, assetId }) => ({ amount: planck, assetId }))
      note('returnApproved', { id, approval: { to, upTo } })
    },

    async changeRefundAddress({ id }, address) {
      const changed = await web.serving.store.change(id, (invoice) => withRefundAddress(invoice, address, 'operator'))
      if (changed) note('addressed', { id, address })
    },

    /** What the store says that people have decided. */
    async noteDecisions() {
      const invoices = await store.db.query('SELECT id, state FROM invoices.invoice')
      note('merged', { decided: Object.fromEntries(invoices.map(({ id, state }) => [id, state])) })
    },

    /** What the API, the buyer's page and the desk show of each invoice. */
    async view() {
      const view = new Map()
      for (const { id, status, additionalStatus } of await list()) {
        const page = await ask(`/i/${id}/status`)
        const [payments, returns] = [page.payments, page.returns].map((rows) =>
          rows.filter((row) => !row.starknet).map((row) => ({ ...row, ...money(row) })),
        )
        const refundAddress = page.refundAddress && accountOf(page.refundAddress)
        const desk = await ask(`/desk/api/invoices/${id}`)
        const holds = desk.holds.map(({ reason, party, token, ref }) => ({
          reason,
          party,
          assetId: tokenNamed(token).assetId,
          ref: ref ?? undefined,
        }))
        const takings = desk.accounts.map(({ token, sentToShop: amount }) => money({ amount, token }))
        const kept = desk.accounts.flatMap(({ token, waiting, dueToShop, owedToBuyer }) =>
          [waiting, dueToShop, owedToBuyer].map((amount) => money({ amount, token })),
        )
        const uncounted = desk.uncounted.map((each) => ({ reason: each.reason, ...money(each) }))
        const shown = { kept, uncounted, status, additionalStatus, payments, returns, refundAddress, holds, takings }
        view.set(id, { ...shown, starknet: await starknet?.booksOf(id) })
      }
      return view
    },
  }
}

module.exports = { createShop }
