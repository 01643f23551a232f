// The auditor judges a seller by the two sandbox chains alone. It loads nothing from lib/, so that it cannot share a
// mistake with the product.
const { checkBooks } = require('./books')
const { readFacts } = require('./facts')
const { checkFees } = require('./fees')
const { checkOutcome } = require('./outcomes')
const { checkPayouts, checkWithheld } = require('./payouts')
const { checkView, readView } = require('./view')
const { checkSubmissions, watchSubmissions } = require('./witness')

/**
 * The auditor's brief, from a deployment's settings. `more` must give `payers` and `registrars`: hex, the current
 * one last. The rest says what else went on.
 */
function describeShop({ seller, host, protocol, terms, refunds, payout, stallMs }, more) {
  return {
    treasury: seller.treasury,
    tokens: [
      { name: seller.token, decimals: seller.tokenDecimals, startBlock: 0, refunds, keep: payout?.keep },
      ...(seller.assets ?? []),
    ],
    ...protocol,
    tlds: terms.tlds,
    energy: terms.energy,
    payout,
    stallMs,
    retiredAt: { seller: seller.retiredAt, host: host.retiredAt },
    /** Any twin's price may decide. */
    priceFactors: [terms.priceFactor],
    assetFactors: [terms.assetFactors],
    /** The payments whose refund the operator asked for, once for each request, and those of them with force. */
    released: [],
    forced: [],
    /** Likewise for the return of an excess, and by payment, whom the operator has named to get the money. */
    excesses: [],
    named: {},
    /** The best block of each chain whenever a process started, and so forgot which tries had failed. */
    starts: [],
    /** The account to which the operator moves the signers' money. */
    operator: undefined,
    /** How far the host node was ever pruned, and whether it still is. */
    prunedBelow: 0,
    stillPruned: false,
    ...more,
  }
}

function outcomeOf({ order, receipts, refunds }) {
  if (refunds.length > 0) return 'refunded'
  if (receipts.length > 0) return 'delivered'
  return order ? 'held' : 'unclaimed'
}

/** How often some things happened that a run could go without, and so leave untested. */
function rarerEvents({ payments, payouts }) {
  const count = (list, matches) => list.filter(matches).length
  const inAssets = payments.filter(({ assetId }) => assetId !== undefined)
  return {
    salesInAssets: count(inAssets, ({ receipts }) => receipts.length > 0),
    refundsInAssets: count(inAssets, ({ refunds }) => refunds.length > 0),
    deposits: count(payments, ({ unclaimed }) => unclaimed === 'NoSender'),
    lockedPayments: count(payments, ({ unclaimed }) => unclaimed === 'Locked'),
    refundsToOthers: count(payments, ({ refunds }) => refunds.some(({ to }) => to)),
    excessesReturned: count(payments, ({ excesses }) => excesses.length > 0),
    payouts: count(payouts, ({ ran }) => ran),
    payoutsInAssets: count(payouts, ({ ran, says }) => ran && says.assetId !== undefined),
  }
}

/**
 * Audits the finalized blocks. `submissions` come from `watchSubmissions`. `views` come from `readView`, one for each
 * deployment; with them, every payment must have reached its end. Balances must not have been set by hand since genesis.
 */
function audit({ seller, host, shop, submissions = [], views = [] }) {
  const context = { seller, host, shop, submissions, ...readFacts({ seller, host, shop }) }
  const { payments } = context
  const findings = [
    ...payments.flatMap((payment) => [...checkOutcome(payment, context)].map((finding) => [...finding, payment])),
    ...checkSubmissions(context),
    ...checkBooks(context),
    ...checkFees(context),
    ...checkPayouts(context),
    ...(views.length > 0 ? checkWithheld(context) : []),
    ...views.flatMap((view) => [...checkView(view, context)]),
  ]
  const outcomes = { delivered: 0, refunded: 0, held: 0, unclaimed: 0 }
  for (const payment of payments) outcomes[outcomeOf(payment)]++
  return {
    payments,
    orders: payments.filter(({ order }) => order).length,
    outcomes,
    seen: rarerEvents(context),
    violations: findings.map(([kind, detail, payment]) => ({
      kind,
      message: payment ? `${payment.id} (${payment.order?.opId ?? payment.unclaimed}): ${detail}` : detail,
    })),
  }
}

module.exports = { audit, describeShop, readFacts, readView, watchSubmissions }
