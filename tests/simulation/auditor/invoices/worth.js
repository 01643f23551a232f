// What money was worth when it was taken or sent, by the auditor's own copy of the rules. Prices move at the journal's
// `priced` entries, and an invoice's `terms.dollars` are those at which it was made.
const { inToken, total } = require('../tokens')
const { ONE, partyOf, priceOf, unitValue } = require('./rules')

const AUTO_MAX = 100n * ONE
const MOST_AUTOMATIC_RETURNS = 10

/** The context in which an invoice's amounts have the values that it was made with. */
const atOwnPrices = ({ terms }, context) => ({
  ...context,
  opening: context.opening ?? context.shop.dollars,
  shop: { ...context.shop, dollars: terms.dollars ?? context.shop.dollars },
})

/** Each set of prices that has held at some moment from a time on, up to an entry of the journal. */
function pricesSince(time, { entries, opening }, index = Infinity) {
  const moves = [{ at: -Infinity, dollars: opening }, ...entries.filter((e) => e.kind === 'priced' && e.index <= index)]
  return moves.slice(moves.findLastIndex(({ at }) => at < time)).map(({ dollars }) => ({ dollars }))
}

/** Whether, at prices `now`, these parts of payments have at least 99% of their worth in the invoice's currency. */
function haveKeptWorth(parts, { currency }, then, now) {
  const worth = (prices) => parts.reduce((sum, { amount, token }) => sum + amount * unitValue(token, prices), 0n)
  const unit = (prices) => priceOf({ amount: '1', currency }, prices)
  return 100n * worth(now) * unit(then) >= 99n * worth(then) * unit(now)
}

/** For an invoice that was `filled` late: whether the prices since have at some moment let it count, and at some not. */
function lateVerdicts({ terms }, filled, context, index) {
  const parts = filled.price.filter(({ amount }) => amount > 0n)
  const late = parts.filter(({ time }) => time > terms.expiresAt)
  const time = filled.enough.block.timestamp
  const counts = pricesSince(time, context, index).map(
    (now) =>
      time <= terms.expiresAt + (terms.monitoringMinutes ?? 1440) * 60_000 &&
      [parts, ...late.map((part) => [part])].every((some) => haveKeptWorth(some, terms, context.shop, now)),
  )
  // An asset has no rate while some process's settings lack it.
  const lackedRate = context.entries.some(
    ({ kind, spell }) =>
      kind === 'unlisted' && spell.until >= time && parts.some(({ assetId }) => assetId === spell.assetId),
  )
  return { mayCount: counts.includes(true), mayNotCount: counts.includes(false) || lackedRate }
}

const returnsOf = ({ records }, final = Infinity) =>
  records.filter(
    ({ says, block }) => says.reason !== 'refund' && partyOf(says.reason) === 'buyer' && block.height <= final,
  )

/** How much of a token's returns, with `amount` more, the address `to` did not pay and the operator has not approved. */
function uncovered(invoice, { assetId, amount, to }, { approval }, final = Infinity) {
  const paid = invoice.payments.filter(({ from, block }) => from === to && block.height <= final)
  const [own, approved] = [paid, approval?.to === to ? approval.upTo : []].map((list) => total(inToken(assetId, list)))
  const sent = returnsOf(invoice, final).flatMap(({ transfers }) => transfers)
  const rest = total(inToken(assetId, sent)) + amount - (own > approved ? own : approved)
  return rest > 0n ? rest : 0n
}

/** For each set of prices that there has been, whether these amounts are above the limit of automatic returns. */
function aboveLimit(amounts, context) {
  const tokenOf = (assetId) => context.shop.tokens.find((token) => token.assetId === assetId)
  const worth = (prices) =>
    amounts.reduce((sum, { amount, assetId }) => sum + amount * unitValue(tokenOf(assetId), prices), 0n)
  return pricesSince(-Number.MAX_VALUE, context).map((prices) => worth(prices) > AUTO_MAX)
}

module.exports = { MOST_AUTOMATIC_RETURNS, aboveLimit, atOwnPrices, lateVerdicts, pricesSince, returnsOf, uncovered }
