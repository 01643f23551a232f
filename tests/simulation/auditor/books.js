const { EFFECTS } = require('./facts')
const { feesOf } = require('./fees')
const { accountOf, costOf } = require('./rules')
const { NOBODY, balanceOf, inToken, isTransfer, total } = require('./tokens')

const gain = (chain, assetId, account) => balanceOf(chain, assetId, account) - balanceOf(chain, assetId, account, 0)

/** What left some keys in one token, for other things than fees and the operator's own transfers. */
function spending(side, keys, assetId, context) {
  const { acts, blocks, payments, shop } = context
  const events = blocks[side].flatMap((block) => block.events)
  const transfers = events.filter(isTransfer).map(({ args }) => args)
  const deposits =
    side === 'seller' && keys.includes(shop.treasury) ? payments.filter(({ from }) => from === NOBODY) : []
  const received = transfers.filter(({ from, to }) => keys.includes(to) && !keys.includes(from))
  const withdrawn = transfers.filter(({ from, to }) => keys.includes(from) && to === shop.operator)
  // Money that the operator gave a payer that is the treasury is a payment, and can be refunded like any other.
  const refunded = acts[side].items.flatMap((item) => item.transfers).filter(({ to }) => to === shop.operator)
  const fees = feesOf({ events }).filter(({ who }) => keys.includes(who))
  const gained = total(keys.map((key) => ({ amount: gain(context[side], assetId, key) })))
  return (
    total(inToken(assetId, [...received, ...deposits, ...refunded])) -
    total(inToken(assetId, [...withdrawn, ...fees])) -
    gained
  )
}

/** Each is what happened, and then how much of it by the chain and by the payments. */
function* sellerBooks(context) {
  const { seller, shop, payments, payouts, ofInvoices } = context
  const refunded = payments.filter(({ refunds }) => refunds.length > 0)
  const outlays = [...payouts, ...payments.flatMap(({ excesses }) => excesses.slice(0, 1))]
  const afterSales = ofInvoices.filter(({ from }) => shop.payers.includes(from))
  const sent = [...refunded, ...outlays.flatMap(({ transfers }) => transfers), ...afterSales]
  const takings = [...payments, ...ofInvoices.filter(({ to }) => to === shop.treasury)]
  for (const { assetId, name } of shop.tokens) {
    yield [
      `in ${name} the payer spent`,
      spending('seller', shop.payers, assetId, context),
      total(inToken(assetId, sent)),
    ]
    // A treasury that is a payer has been accounted for as one.
    if (shop.payers.includes(shop.treasury)) continue
    yield [`in ${name} the treasury gained`, gain(seller, assetId, shop.treasury), total(inToken(assetId, takings))]
  }
}

function* hostBooks(context) {
  const { host, shop, acts, payments } = context
  const delivered = payments
    .filter(({ order, deliveries }) => order && deliveries.length > 0)
    .map(({ order, deliveries: [{ block }] }) => ({ ...order, amount: costOf(order, host, block.height - 1) }))
  const effects = acts.host.events.filter(({ name }) => EFFECTS.includes(name))
  yield ['the registrar spent', spending('host', shop.registrars, undefined, context), total(delivered)]
  yield ['the registrar delivered', effects.length, delivered.length]
  for (const receiver of new Set(effects.flatMap(({ args }) => args.receiver ?? []))) {
    const bought = delivered.filter(({ product, target }) => product === 'energy' && accountOf(target) === receiver)
    yield [
      `the energy of ${receiver} rose by`,
      host.energy(receiver, 'finalized') - host.energy(receiver, 0),
      total(bought),
    ]
  }
}

/** Balances against outcomes, token by token: each payment may move its own amount once, and nothing else may move. */
function* checkBooks(context) {
  const { acts, payments } = context
  for (const [what, seen, due] of [...sellerBooks(context), ...hostBooks(context)]) {
    if (seen !== due) yield ['books', `${what} ${seen}, and the payments account for ${due}`]
  }

  const ids = new Set(payments.map(({ id }) => id))
  for (const { paymentId, outcome } of [...acts.host.items, ...acts.seller.items]) {
    if (paymentId && !ids.has(paymentId))
      yield ['no-such-payment', `${paymentId} was ${outcome}, and is in no finalized block`]
  }
}

module.exports = { checkBooks }
