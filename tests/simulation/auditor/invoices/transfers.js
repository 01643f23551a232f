// What was sent: to whom, when, how much and how often.
const { itemsOf } = require('../facts')
const { balanceOf, describe, inToken, minimumOf, spendable, total } = require('../tokens')
const { undone } = require('../unwind')
const { knownTo } = require('./journal')
const { RETURNS, SALES, asOf, entitlement, partyOf } = require('./rules')
const { leastKnown, mostKnown } = require('./starknet-facts')
const { mayHaveCounted } = require('./status')
const { aboveLimit, atOwnPrices, uncovered } = require('./worth')

const isRefund = ({ says }) => says.reason === 'refund'
const moved = (records) => records.flatMap(({ transfers }) => transfers)
const ownerFor = (reason) => (RETURNS.includes(reason) ? 'buyer' : 'shop')

/** Starknet may be read late, and the shop's share at the address is largest while nothing of it is known. */
const bestCaseOf = (party, starknet) => (party === 'shop' ? { payments: [] } : starknet)

/** What has left the address for one party, in one token. */
function sentTo(party, assetId, records) {
  const own = records.filter((record) => !isRefund(record) && partyOf(record.says.reason) === party)
  return total(inToken(assetId, moved(own)))
}

/** Where a refund may go. A store that has lost the address may take it from a record. */
function refundAddresses({ records }, { refundAddress }, final = Infinity) {
  const earlier = records.filter(({ says, block }) => partyOf(says.reason) === 'buyer' && block.height <= final)
  return refundAddress ? [refundAddress] : earlier.map(({ says }) => says.to)
}

/** Credits that can end up as a remainder below the minimum, which the chain sends along or burns whatever we ask. */
function slivers({ payments, strays }, assetId, seller) {
  return total(inToken(assetId, [...payments, ...strays]).filter(({ amount }) => amount < minimumOf(seller, assetId)))
}

/** Whether the reason in a record was a true one, by the finalized payments and by what the store may have held. */
function hasGrounds({ reason }, { isPaid, isShort }, known, { records }, final) {
  const earlier = records.filter(({ block }) => block.height <= final).map(({ says }) => says.reason)
  const isMarked = (status) => known.some(({ mark }) => mark === status)
  if (partyOf(reason) === 'shop') return isPaid || isMarked('Settled') || earlier.includes('marked')
  if (!RETURNS.includes(reason)) return true
  return isShort || isMarked('Invalid') || earlier.includes('invalid')
}

/** Whether a return needed the operator, and did not have their word. Only a record can take a mark away, after a restore. */
function lacksApproval(says, invoice, known, final, context) {
  const sliver = minimumOf(context.seller, says.assetId)
  return known.every((stored) => {
    const amount = uncovered(invoice, says, stored, final)
    if (amount < sliver) return false
    const isMarked = stored.mark && context.entries.at(-1).era === 0
    return isMarked || aboveLimit([{ ...says, amount }], context).every(Boolean)
  })
}

function* checkSubmitted(says, index, invoice, context) {
  const { seller, shop, entries, submissions } = context
  const { reason, amount, assetId, to, ref } = says
  const final = submissions[index].final.seller
  const what = `${describe(says)} was sent as ${reason} when block ${final} was final`
  const known = knownTo(index, invoice, entries)
  if (known.length === 0 && reason !== 'recovered') {
    return yield ['sent-for-lost-invoice', `${what}, and the store lacked it`]
  }
  const party = partyOf(reason)
  const receivers =
    party !== 'buyer'
      ? [shop.payout?.address ?? shop.treasury]
      : known.flatMap((each) => refundAddresses(invoice, each, final))
  if (!receivers.includes(to)) yield ['wrong-receiver', what]
  if (reason === 'refund') {
    const asked = known.flatMap(({ refunds }) => refunds).filter((refund) => refund.ref === ref && refund.approved)
    if (!asked.some((refund) => refund.amount === amount && refund.assetId === assetId)) yield ['not-approved', what]
    return
  }
  if (known.length === 0 || party === 'nobody') return
  if (party === 'buyer' && lacksApproval(says, invoice, known, final, context)) yield ['not-approved', what]
  const times = submissions[index].starknet
  const moment = { index: entries.findLastIndex(({ sent }) => sent <= index), times, final }
  const starknet = mostKnown(invoice, moment)
  const by = (there) => asOf(invoice, seller.block(final), shop, there)
  const [filled, least] = [by(bestCaseOf(party, starknet)), by(leastKnown(invoice, starknet.readTo))]
  const state = { isPaid: mayHaveCounted(invoice, context, moment), isShort: least.expired && !least.onTime }
  // A remainder that is too small to send on its own goes along to the shop.
  const along = party === 'shop' ? minimumOf(seller, assetId) - 1n : 0n
  const most = entitlement(filled, ownerFor(reason), party, assetId) + along
  const mayBeBuyers = party === 'buyer' && hasGrounds({ reason: 'short' }, state, known, invoice, final)
  if (amount > (mayBeBuyers ? entitlement(filled, 'buyer', 'buyer', assetId) : most)) {
    yield ['sent-before-final', `${what}, and the final payments allow ${most}`]
  } else if (!hasGrounds(says, state, known, invoice, final)) yield ['sent-without-grounds', what]
}

/** Judges each transaction by what was final when it reached a node, whether or not it ever ran. */
function* checkSubmissions(context) {
  for (const [index, { side, bytes, codec }] of context.submissions.entries()) {
    const items = side === 'seller' ? itemsOf(undone(codec.decodeExtrinsic(bytes).call)) : []
    for (const { says } of items.filter(({ outcome }) => outcome === 'invoice')) {
      const invoice = context.byAddress.get(says.address)
      const findings = invoice ? checkSubmitted(says, index, invoice, atOwnPrices(invoice, context)) : []
      for (const finding of findings) yield [...finding, invoice]
      if (!invoice && says.reason !== 'recovered') {
        yield ['no-such-invoice', `${describe(says)} was sent for ${says.address}`]
      }
    }
  }
}

/** A record tells of exactly one transfer, which may have taken a remainder along. */
function* checkRecord(record, invoice, { seller }) {
  const { says, transfers, signer } = record
  const [{ from, to, assetId, amount } = {}] = transfers
  const along = assetId === undefined || isRefund(record) ? 0n : minimumOf(seller, assetId) - 1n
  const isTrue =
    transfers.length === 1 &&
    from === (isRefund(record) ? signer : invoice.address) &&
    [to, assetId].join() === [says.to, says.assetId].join() &&
    amount >= says.amount &&
    amount <= says.amount + along
  if (!isTrue) yield ['untrue-record', `it says ${describe(says)}, and moved ${transfers.map(describe).join()}`]
}

/** Neither party gets more than its due, but for remainders. */
function* checkTotals(invoice, assetId, { seller, shop, store }) {
  const { records, deciding, burnt } = invoice
  const filledFor = (party) => asOf(invoice, seller.block('finalized'), shop, bestCaseOf(party))
  const owner = ownerFor(deciding?.says.reason)
  const unavoidable = slivers(invoice, assetId, seller)
  // From the address of an invoice that is lost, `recover` takes everything.
  const own = records.filter(
    ({ says }) => says.assetId === assetId && (store[invoice.id] || says.reason !== 'recovered'),
  )
  const sales = BigInt(own.filter(({ says }) => partyOf(says.reason) === 'shop').length)
  const along = { shop: sales * (minimumOf(seller, assetId) - 1n), buyer: 0n }
  for (const party of ['shop', 'buyer']) {
    const [sent, due] = [sentTo(party, assetId, own), entitlement(filledFor(party), owner, party, assetId)]
    if (sent > due + along[party] + unavoidable) yield ['sent-twice', `the ${party} got ${sent}, and was due ${due}`]
  }
  const [taken, strayed] = [sentTo('nobody', assetId, own), total(inToken(assetId, invoice.strays))]
  if (taken > strayed + unavoidable) yield ['sent-twice', `${taken} was taken as uncounted, and ${strayed} was so`]
  const lost = total(inToken(assetId, burnt))
  if (lost > unavoidable) yield ['dust-burnt', `${lost} was burnt, where slivers explain ${unavoidable}`]

  const refunded = total(moved(own.filter(isRefund)))
  const paid = sentTo('shop', assetId, records)
  const earned = owner === 'shop' ? entitlement(filledFor('shop'), owner, 'shop', assetId) : 0n
  if (refunded > paid && refunded > earned) yield ['refunded-too-much', `${refunded} went back, and ${paid} was paid`]
}

/** Every unit that reached the address is there, was burnt, or left beside a record. */
function* checkUnits(invoice, assetId, { seller }) {
  const final = (list) => total(inToken(assetId, list).filter(({ block }) => block.height <= seller.finalizedHeight))
  const recorded = total(
    ['shop', 'buyer', 'nobody'].map((party) => ({ amount: sentTo(party, assetId, invoice.records) })),
  )
  const left = final([...invoice.payments, ...invoice.strays]) - recorded - final(invoice.burnt)
  const balance = balanceOf(seller, assetId, invoice.address)
  if (balance !== left) yield ['books', `the address holds ${balance}, and payments less records make ${left}`]
}

/** A payer that is the treasury keeps unclaimed payments for others, and no refund after a sale may touch them. */
function* checkOwnFunds({ says, signer, block, bytes }, { seller, shop, submissions, ledger }) {
  if (signer !== shop.treasury) return
  const final = submissions.find((each) => each.bytes === bytes)?.final.seller ?? 0
  const isKept = ({ block: paid, unclaimed, refunds }) =>
    paid.height <= final && unclaimed && unclaimed !== 'Locked' && !(refunds[0]?.block.height <= block.height)
  const kept = total(inToken(says.assetId, ledger.filter(isKept)))
  // The operator may empty the key by hand in the same block, which the service could not know.
  const isTaken = ({ name, args }) => name === 'Balances.Transfer' && args.from === signer && args.to === shop.operator
  const taken = says.assetId === undefined ? total(block.events.filter(isTaken).map(({ args }) => args)) : 0n
  const left = spendable(seller, says.assetId, signer, block.height) + taken
  const fees = says.assetId === undefined ? shop.feeReserve : 0n
  if (left + fees < kept) yield ['refund-from-others', `${describe(says)} left ${left}, with ${kept} kept for others`]
}

function* checkTransfers(invoice, context) {
  const { records } = invoice
  for (const record of records) yield* checkRecord(record, invoice, context)
  for (const record of records.filter(isRefund)) yield* checkOwnFunds(record, context)
  const has = (reasons) => records.some(({ says }) => reasons.includes(says.reason))
  if (has(SALES) && has(RETURNS)) yield ['sold-and-returned', records.map(({ says }) => says.reason).join(', ')]
  const refs = records.filter(isRefund).map(({ says }) => says.ref)
  if (new Set(refs).size < refs.length) yield ['refunded-twice', refs.join(', ')]
  for (const { assetId, name } of context.shop.tokens) {
    const findings = [...checkTotals(invoice, assetId, context), ...checkUnits(invoice, assetId, context)]
    for (const [kind, detail] of findings) yield [kind, `in ${name} ${detail}`]
  }
}

module.exports = { checkSubmissions, checkTransfers, isRefund, moved, refundAddresses, sentTo }
