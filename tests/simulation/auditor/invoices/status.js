const { SALES, asOf, partyOf } = require('./rules')

const [SHOP, BUYER] = ['shop', 'buyer']

const marksOf = ({ id }, entries) =>
  entries.filter((entry) => entry.kind === 'marked' && entry.id === id).map(({ mark }) => mark)

/** Whether a finalized block showed it expired with too little, so that a refund may have been decided. */
function wasShort(invoice, { seller, shop }) {
  const { enough } = asOf(invoice, seller.block('finalized'), shop)
  const { any, expired } = asOf(invoice, seller.block(enough ? enough.block.height - 1 : 'finalized'), shop)
  return any && expired
}

/** Each `[status, additionalStatus, owner]` that the payments allow when nobody has marked the invoice. */
function unmarked(invoice, context) {
  const { seller, shop } = context
  const [final, best] = ['finalized', 'best'].map((head) => asOf(invoice, seller.block(head), shop))
  const either = (word) => [final, best].map(word)
  const over = (filled) => (filled.over ? 'PaidOver' : 'None')
  const partial = (filled) => (filled.any ? 'PaidPartial' : 'None')
  if (final.onTime) return either(over).map((more) => ['Settled', more, SHOP])
  if (final.enough) {
    return [['Expired', 'PaidLate', SHOP], ...(wasShort(invoice, context) ? [['Expired', 'PaidPartial', BUYER]] : [])]
  }
  if (final.expired) return either(partial).map((more) => ['Expired', more, BUYER])
  const [processing, fresh] = [
    ['Processing', over(best)],
    ['New', partial(best)],
  ]
  return best.onTime ? [processing] : best.enough ? [processing, fresh] : [fresh]
}

/**
 * What the invoice may show once nothing is left to do. The last mark stands, unless the store has gone back: it may then
 * have taken a mark that a record overrules, or have lost the one that a record tells of.
 */
function allowedOutcomes(invoice, context) {
  const { store, entries } = context
  const { mark } = store[invoice.id]
  const markedAs = (status) => [status, 'Marked', status === 'Settled' ? SHOP : BUYER]
  if (entries.at(-1).era === 0) return mark ? [markedAs(mark)] : unmarked(invoice, context)

  const reasons = invoice.records.map(({ says }) => says.reason)
  const told = { Settled: reasons.includes('marked'), Invalid: reasons.includes('invalid') }
  const owner = invoice.deciding && partyOf(invoice.deciding.says.reason)
  const fits = (outcome) => !owner || outcome[2] === owner
  const byMark = mark && fits(markedAs(mark)) ? [markedAs(mark)] : []
  const soldBefore = mark === 'Invalid' && reasons.some((reason) => [...SALES, 'excess'].includes(reason))
  if (byMark.length > 0 && !soldBefore) return byMark
  const byRecord = Object.keys(told).flatMap((status) => (told[status] ? [markedAs(status)] : []))
  return [...byMark, ...byRecord, ...unmarked(invoice, context)].filter(fits)
}

/** Why a status could not be true when a block was final, if it could not. */
function whyUntrue(invoice, { status, additionalStatus, final }, { seller, shop, entries }) {
  if (additionalStatus === 'Marked' || status === 'Invalid') {
    return marksOf(invoice, entries).includes(status) ? undefined : 'nobody had marked it so'
  }
  const { enough, onTime, expired } = asOf(invoice, seller.block(final), shop)
  if (status === 'Settled' && !onTime) return 'it had not been paid on time'
  if (status === 'Expired' && !expired) return 'its time had not passed'
  if (status === 'Expired' && onTime) return 'it had been paid on time'
  if (additionalStatus === 'PaidLate' && !enough) return 'it had not been paid'
  return undefined
}

const hasEnded = ({ status }) => !['New', 'Processing'].includes(status)

function goesBack(before, after) {
  if (!hasEnded(before) || after.additionalStatus === 'Marked') return false
  const stays = ['PaidLate', 'Marked'].includes(before.additionalStatus)
  return after.status !== before.status || (stays && after.additionalStatus !== before.additionalStatus)
}

/** Every status that the API has shown was true at its moment, and none is taken back unless the store goes back. */
function* checkSightings(invoice, context) {
  const sightings = context.entries.filter(({ kind, id }) => kind === 'seen' && id === invoice.id)
  const show = ({ status, additionalStatus }) => `${status} ${additionalStatus}`
  for (const [i, seen] of sightings.entries()) {
    const why = whyUntrue(invoice, seen, context)
    if (why) yield ['untrue-status', `it was ${show(seen)} when block ${seen.final} was final, but ${why}`]
    const before = sightings[i - 1]
    if (before?.era === seen.era && goesBack(before, seen)) {
      yield ['status-went-back', `it was ${show(before)}, and then ${show(seen)}`]
    }
  }
}

module.exports = { allowedOutcomes, checkSightings, whyUntrue }
