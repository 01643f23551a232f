const { EFFECTS, isTransfer, sum } = require('./facts')
const { accountOf, costOf } = require('./rules')

/** What left some keys for other things than fees and the operator's own transfers. */
function spending(chain, blocks, keys, operator) {
  const events = blocks.flatMap((block) => block.events)
  const moved = (matches) => sum(events.filter((e) => isTransfer(e) && matches(e.args)).map(({ args }) => args.amount))
  const fees = events.filter(({ name, args }) => name.endsWith('.TransactionFeePaid') && keys.includes(args.who))
  return (
    sum(keys.map((key) => chain.balance(key, 0) - chain.balance(key, 'finalized'))) +
    moved(({ from, to }) => keys.includes(to) && !keys.includes(from)) -
    moved(({ from, to }) => keys.includes(from) && to === operator) -
    sum(fees.map(({ args }) => args.actualFee))
  )
}

/** Balances against outcomes: each payment may move its own amount once, and nothing else may move. */
function* checkBooks({ seller, host, shop, blocks, acts, payments, payouts }) {
  const spentOn = ({ order, deliveries: [{ block }] }) => costOf(order, host, block.height - 1)
  const delivered = payments.filter(({ order, deliveries }) => order && deliveries.length > 0)
  const refunded = payments.filter(({ refunds }) => refunds.length > 0)
  const paidOut = payouts.flatMap(({ transfers }) => transfers.map(({ args }) => args))
  const energy = delivered.filter(({ order }) => order.product === 'energy')
  const generated = acts.host.events.filter(({ name }) => name === 'Energy.EnergyGenerated')
  const receivers = new Set(generated.map(({ args }) => args.receiver))
  const books = [
    [
      'the payer spent',
      spending(seller, blocks.seller, shop.payers, shop.operator),
      sum([...refunded, ...paidOut].map(({ amount }) => amount)),
    ],
    ['the registrar spent', spending(host, blocks.host, shop.registrars, shop.operator), sum(delivered.map(spentOn))],
    ['the registrar delivered', acts.host.events.filter(({ name }) => EFFECTS.includes(name)).length, delivered.length],
    ...[...receivers].map((receiver) => [
      `the energy of ${receiver} rose by`,
      host.energy(receiver, 'finalized') - host.energy(receiver, 0),
      sum(energy.filter(({ order }) => accountOf(order.target) === receiver).map(spentOn)),
    ]),
  ]
  // A treasury that is a payer has been accounted for as one.
  if (!shop.payers.includes(shop.treasury)) {
    const gain = seller.balance(shop.treasury, 'finalized') - seller.balance(shop.treasury, 0)
    books.push(['the treasury gained', gain, sum(payments.map(({ amount }) => amount))])
  }
  for (const [what, seen, due] of books) {
    if (seen !== due) yield ['books', `${what} ${seen}, and the payments account for ${due}`]
  }

  const ids = new Set(payments.map(({ id }) => id))
  for (const { paymentId, outcome } of [...acts.host.items, ...acts.seller.items]) {
    if (paymentId && !ids.has(paymentId))
      yield ['no-such-payment', `${paymentId} was ${outcome}, and is in no finalized block`]
  }
}

module.exports = { checkBooks }
