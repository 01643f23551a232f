// Invoices and their histories, made by hand for the pure rules.
const { fraction } = require('../../lib/invoices/fraction')
const { judge } = require('../../lib/invoices/judge')
const { awaitsLateDecision, withLateDecision } = require('../../lib/invoices/late')

const account = (byte) => `0x${byte.repeat(32)}`
const [PAYER, TREASURY, BUYER, ADDRESS] = ['aa', '7e', 'b0', 'ad'].map(account)
const DOT = { name: 'DOT', decimals: 10, minimum: 10n ** 8n }
const USDT = { name: 'USDT', assetId: 1984, decimals: 6, minimum: 10_000n }
const USDC = { name: 'USDC', assetId: 1337, decimals: 6, minimum: 10_000n }

const of =
  ({ assetId, decimals }) =>
  (whole) => ({ planck: BigInt(Math.round(whole * 10 ** decimals)), assetId })
const [dot, usdt, usdc] = [DOT, USDT, USDC].map(of)

/** Block N comes N minutes after this. An invoice is made at block 10, and runs out at block 70. */
const EPOCH = Date.UTC(2026, 0, 1)
const timeOf = (height) => EPOCH + height * 60_000

/** 20 USD, in DOT at 4 USD or in USDT. */
function invoice({ terms, ...rest } = {}) {
  const methods = [
    { ...DOT, rate: fraction(4n) },
    { ...USDT, rate: fraction(1n) },
  ]
  const times = { createdAt: timeOf(10), expiresAt: timeOf(70), afterHeight: 8 }
  return {
    id: 'id',
    payer: PAYER,
    path: [1, 2, 3],
    address: ADDRESS,
    checkout: {},
    metadata: {},
    terms: { amount: '20', currency: 'USD', tolerance: '0', methods, ...times, ...terms },
    decisions: {},
    refunds: [],
    payments: [],
    outflows: [],
    holds: [],
    status: 'New',
    additionalStatus: 'None',
    ...rest,
  }
}

let events = 0
const at = (height) => ({ id: `${1e6 + height}-${1e6 + events++}`, height, time: timeOf(height) })
const paid = (height, amount) => ({ ...at(height), amount, from: BUYER })
const sent = (height, reason, amount, more) => {
  const to = ['sale', 'marked', 'recovered'].includes(reason) ? TREASURY : BUYER
  return { ...at(height), reason, amount, to, ...more }
}

/** The invoice when `height` is the last final block, `happened` is all that the index holds, and tokens have these `rates`. */
function judgedAt(rates, before, height, ...happened) {
  const history = {
    deposits: happened.filter((each) => !each.reason),
    outflows: happened.filter((each) => each.reason),
  }
  const after = judge(before, history, { height, time: timeOf(height), top: height + 5 })
  return awaitsLateDecision(after) ? withLateDecision(after, new Map(Object.entries(rates))) : after
}

/** The same while no rate has moved. */
const judged = (...given) => judgedAt({ DOT: fraction(4n), USDT: fraction(1n) }, ...given)

module.exports = {
  ADDRESS,
  BUYER,
  DOT,
  dot,
  invoice,
  judged,
  judgedAt,
  paid,
  PAYER,
  sent,
  timeOf,
  TREASURY,
  usdc,
  USDT,
  usdt,
}
