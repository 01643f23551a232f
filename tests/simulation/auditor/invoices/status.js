const { SALES, asOf, partyOf } = require('./rules')
const { leastKnown, mostKnown } = require('./starknet-facts')
const { lateVerdicts } = require('./worth')

const [SHOP, BUYER] = ['shop', 'buyer']

const marksOf = ({ id }, entries) =>
  entries.filter((entry) => entry.kind === 'marked' && entry.id === id).map(({ mark }) => mark)

/** Whether a finalized block showed it expired with too little, so that a refund may have been decided. */
function wasShort(invoice, { seller, shop }) {
  const { finalizedHeight } = seller
  const heights = [finalizedHeight, ...invoice.payments.map(({ block }) => Math.min(block.height - 1, finalizedHeight))]
  const { payments: least } = leastKnown(invoice)
  const others = invoice.onStarknet.filter((each) => !least.includes(each))
  const isShort = ({ any, enough, expired }) => any && expired && !enough
  return [least, ...others.map((one) => [...least, one])].some((payments) =>
    heights.some((height) => isShort(asOf(invoice, seller.block(height), shop, { payments }))),
  )
}

/**
 * Each way in which the price may have been seen to be filled, up to an entry of the journal. Either chain can be read
 * after the other, and a transfer assigned later, so a late payment that came first may not have been known.
 */
function fillingsOf(invoice, { seller, shop }, entry) {
  const final = entry?.final ?? seller.finalizedHeight
  const late = invoice.payments.filter(
    ({ block }) => block.timestamp > invoice.terms.expiresAt && block.height <= final,
  )
  const blocks = [final, ...late.map(({ block }) => block.height - 1)].map((height) => seller.block(height))
  const { payments } = entry ? mostKnown(invoice, entry) : { payments: invoice.onStarknet }
  const { payments: least } = leastKnown(invoice)
  return payments
    .reduce((sets, one) => sets.flatMap((set) => [...(least.includes(one) ? [] : [set]), [...set, one]]), [[]])
    .flatMap((some) => blocks.map((block) => asOf(invoice, block, shop, { payments: some })))
    .filter(({ enough }) => enough)
}

/** Whether payments were enough, and either on time or at some moment worth the price. */
const mayHaveCounted = (invoice, context, entry) =>
  fillingsOf(invoice, context, entry).some(
    (filled) => filled.onTime || lateVerdicts(invoice, filled, context, entry?.index).mayCount,
  )

const mayHaveBeenRefused = (invoice, context) =>
  fillingsOf(invoice, context).some((filled) => !filled.onTime && lateVerdicts(invoice, filled, context).mayNotCount)

/** Each `[status, additionalStatus, owner]` that the payments allow when nobody has marked the invoice. */
function unmarked(invoice, context) {
  const { seller, shop } = context
  const final = asOf(invoice, seller.block('finalized'), shop)
  const best = asOf(invoice, seller.block('best'), shop, { payments: invoice.onStarknet })
  const either = (word) => [final, best].map(word)
  const over = (filled) => (filled.over ? 'PaidOver' : 'None')
  const partial = (filled) => (filled.any ? 'PaidPartial' : 'None')
  const isReturned = wasShort(invoice, context) || mayHaveBeenRefused(invoice, context)
  const returned = isReturned ? [['Expired', 'PaidPartial', BUYER]] : []
  if (final.onTime) return [...either(over).map((more) => ['Settled', more, SHOP]), ...returned]
  if (final.enough) {
    const undecided = context.entries.at(-1).era > 0 ? [['Expired', 'PaidPartial', undefined]] : []
    const taken = mayHaveCounted(invoice, context) ? [['Expired', 'PaidLate', SHOP]] : []
    return [...taken, ...returned, ...undecided]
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

/** Why a status could not be true at an entry of the journal, if it could not. */
function whyUntrue(invoice, { status, additionalStatus }, entry, context) {
  const { seller, shop, entries } = context
  if (additionalStatus === 'Marked' || status === 'Invalid') {
    return marksOf(invoice, entries).includes(status) ? undefined : 'nobody had marked it so'
  }
  const by = (starknet) => asOf(invoice, seller.block(entry.final), shop, starknet)
  const { enough, onTime, expired } = by(mostKnown(invoice, entry))
  if (status === 'Settled' && !onTime) return 'it had not been paid on time'
  if (status === 'Expired' && !expired) return 'its time had not passed'
  if (status === 'Expired' && by(leastKnown(invoice)).onTime) return 'it had been paid on time'
  if (additionalStatus === 'PaidLate' && !enough) return 'it had not been paid'
  // After a restore, the record of a mark's sweep can be all that is left of it.
  const wasMarked = entry.era > 0 && marksOf(invoice, entries).includes('Settled')
  if (additionalStatus === 'PaidLate' && !wasMarked && !mayHaveCounted(invoice, context, entry)) {
    return 'what came was too late, or not worth the price'
  }
  return undefined
}

/** A transfer that came on time can pay an invoice that has expired, once the operator has said whose it is. */
const mayBeRevived = ({ id }, { index }, { entries }) =>
  entries.slice(0, index).some((entry) => entry.kind === 'assigned' && entry.id === id)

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
    const why = whyUntrue(invoice, seen, seen, context)
    if (why) yield ['untrue-status', `it was ${show(seen)} when block ${seen.final} was final, but ${why}`]
    const before = sightings[i - 1]
    const isRevived = before?.status === 'Expired' && seen.status !== 'New' && mayBeRevived(invoice, seen, context)
    if (before?.era === seen.era && goesBack(before, seen) && !isRevived) {
      yield ['status-went-back', `it was ${show(before)}, and then ${show(seen)}`]
    }
  }
}

module.exports = { allowedOutcomes, checkSightings, mayBeRevived, mayHaveCounted, whyUntrue }
