// The fees are bounded by three rules together: each transaction does recorded work, each item in it costs little, and
// an item that fails is tried ever more seldom.
const { feeMargin } = require('./margins')
const { total } = require('./tokens')

/** The least that is to pass between the tries of one item, in blocks. The last pause repeats. */
const PAUSES = [0, 2, 4, 8, 16, 32]

const feesOf = ({ events }) =>
  events
    .filter(({ name }) => name.endsWith('.TransactionFeePaid'))
    .map(({ args }) => ({ who: args.who, amount: args.actualFee }))

function triesWithin(blocks) {
  let tries = 0
  for (let at = 0; at <= blocks; tries++) at += PAUSES[tries] ?? PAUSES.at(-1)
  return tries
}

function* checkTransaction(transaction, side, context) {
  const { block, call, items } = transaction
  const { operator } = context.shop
  if (operator && call.value.dest?.value === operator) return
  const fee = total(feesOf(transaction))
  if (fee > feeMargin(context[side]) * BigInt(items.length)) {
    yield ['fees-burnt', `${fee} was paid for ${items.length} items in ${side} block ${block.height}`]
  }
}

/** Without `force_batch`, the items behind one that fails are not tried. They count only if the whole transaction failed. */
function triedIn({ items }) {
  const tried = items.filter(({ ran, failure }) => ran || failure)
  return tried.length > 0 ? tried : items
}

/** The failed tries of each item, in series. A success ends a series, and so does the start of a process. */
function seriesOfFailures(items, starts) {
  const [series, successes] = [new Map(), new Map()]
  for (const item of items) {
    const { address, ref, to } = item.outcome === 'invoice' ? item.says : {}
    const what = [item.paymentId ?? item.says.assetId, item.outcome, address, to, ref].join()
    const key = [what, successes.get(what), starts.filter((height) => height < item.block.height).length].join()
    if (item.ran && !item.failure) successes.set(what, item.block.height)
    else series.set(key, [...(series.get(key) ?? []), item])
  }
  return series.values()
}

function* checkTries(items, side, { starts, priceFactors, released, excesses }) {
  for (const tries of seriesOfFailures(
    items,
    starts.map((heights) => heights[side]),
  )) {
    const [{ paymentId, outcome, block: first }, { block: last }] = [tries[0], tries.at(-1)]
    // Each deployment counts for itself, and may have left a try in a pool. Each request of the operator's buys one.
    const requests = [...released, ...excesses].filter((id) => id === paymentId).length
    const most = priceFactors.length * (triesWithin(last.height - first.height) + 1) + requests
    if (tries.length > most) {
      const when = `${side} blocks ${first.height} to ${last.height}`
      yield [
        'fees-burnt',
        `${paymentId ?? 'a'} ${outcome} failed ${tries.length} times in ${when}, and ${most} would do`,
      ]
    }
  }
}

function* checkFees(context) {
  const { acts, shop } = context
  for (const [side, { transactions }] of Object.entries(acts)) {
    for (const transaction of transactions) yield* checkTransaction(transaction, side, context)
    yield* checkTries(transactions.flatMap(triedIn), side, shop)
  }
}

module.exports = { checkFees, feesOf }
