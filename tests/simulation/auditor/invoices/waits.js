// Once nothing is left to do, all that is due and has not been sent must be held, and each hold must be true.
const { feeMargin, reserveMargin } = require('../margins')
const { balanceOf, inToken, isFrozen, minimumOf, spendable, statusOf, total } = require('../tokens')
const { asOf, entitlement, partyOf, unitValue } = require('./rules')
const { isRefund, moved, sentTo } = require('./transfers')
const { MOST_AUTOMATIC_RETURNS, aboveLimit, pricesSince, returnsOf, uncovered } = require('./worth')

const atLeastZero = (amount) => (amount > 0n ? amount : 0n)
const lesser = (a, b) => (a < b ? a : b)

/** What can leave an address. A lock stays, and an asset that needs the account alive pins the existential deposit. */
function transferable(seller, assetId, address) {
  const { frozen = 0n, consumers } = seller.account(address, 'finalized')
  const isPinned = assetId === undefined && (frozen > 0n || consumers > 0)
  return isPinned ? spendable(seller, assetId, address) : balanceOf(seller, assetId, address)
}

/** More of a token than a fee is worth now. An asset is held to that only in the returns after an invoice's first. */
function feeIn({ invoice, party, assetId }, context) {
  const { seller, shop } = context
  if (assetId === undefined) return feeMargin(seller)
  if (party !== 'buyer' || returnsOf(invoice).length === 0) return 0n
  const now = pricesSince(Infinity, context).at(-1)
  const [own, asset] = [undefined, assetId].map((id) =>
    unitValue(
      shop.tokens.find((each) => each.assetId === id),
      now,
    ),
  )
  return (feeMargin(seller) * own) / asset
}

function needsApproval(wait, context) {
  const { invoice, to, beside } = wait
  const stored = context.store[invoice.id]
  const rest = (each) => ({ ...each, amount: uncovered(invoice, each, stored) })
  if (context.entries.at(-1).era > 0 || returnsOf(invoice).length >= MOST_AUTOMATIC_RETURNS) return Boolean(to)
  return Boolean(to) && rest(wait).amount > 0n && (stored.mark || aboveLimit(beside.map(rest), context).at(-1))
}

/** A refund that was approved with no address shares the limit with all else that goes to the buyer. */
function refundNeedsApproval({ refund, invoice, to, beside }, context) {
  if (!refund.approved) return true
  const isBuyers = ({ says }) => partyOf(says.reason) === 'buyer'
  const unsent = context.store[invoice.id].refunds.filter(
    ({ ref }) => !invoice.records.some(({ says }) => says.ref === ref),
  )
  const all = [...moved(invoice.records.filter(isBuyers)), ...beside, ...unsent]
  const own = invoice.payments.filter(({ from }) => from === to)
  const rests = context.shop.tokens.map(({ assetId }) => ({
    assetId,
    amount: atLeastZero(total(inToken(assetId, all)) - total(inToken(assetId, own))),
  }))
  return Boolean(to) && refund.unaddressed && aboveLimit(rests, context).at(-1)
}

const REASONS = {
  EarlierKey: ({ invoice }, { shop }) => invoice.payer !== shop.payers.at(-1),
  NoRefundAddress: ({ to }) => !to,
  TooSmall: (wait, context) => wait.amount < minimumOf(context.seller, wait.assetId) + feeIn(wait, context),
  AssetFrozen: ({ assetId, from, to }, { seller }) =>
    isFrozen(seller, assetId, from) || statusOf(seller, assetId, to) === 'Blocked',
  ReceiverNotReady: ({ assetId, to, amount }, { seller }) =>
    Boolean(to) && balanceOf(seller, assetId, to) + amount < minimumOf(seller, assetId),
  // All that is free must have gone, but for what is not worth sending.
  NotTransferable: (wait, context) => {
    const free = transferable(context.seller, wait.assetId, wait.from) - wait.others
    return free < wait.amount && REASONS.TooSmall({ ...wait, amount: free }, context)
  },
  TransferFailed: ({ invoice, assetId }, { seller }) =>
    seller.read('filtered', 'finalized')?.length > 0 &&
    invoice.tries.some(({ says, ran }) => !ran && says.assetId === assetId),
  InsufficientFunds: ({ refund, assetId, amount }, { seller, shop, ledger }) => {
    const payer = shop.payers.at(-1)
    const open = ledger.filter(({ receipts, refunds }) => receipts.length + refunds.length === 0)
    const kept = (token) => (payer === shop.treasury ? total(inToken(token, open)) : 0n)
    const spare = (token) => spendable(seller, token, payer) - (token === undefined ? reserveMargin(seller) : 0n)
    return spare(undefined) < 0n || (Boolean(refund) && spare(assetId) - kept(assetId) < amount)
  },
  AwaitingApproval: (wait, context) => (wait.refund ? refundNeedsApproval : needsApproval)(wait, context),
  ExceedsPaid: ({ refund, invoice: { records }, assetId, amount }) =>
    Boolean(refund) &&
    total(inToken(assetId, moved(records.filter(isRefund)))) + amount > sentTo('shop', assetId, records),
}

/** What the address still holds for each party in one token. What went along to one, or was burnt, the other lacks. */
function leftAt(invoice, owner, assetId, { seller, shop }) {
  const { records, burnt } = invoice
  const filled = asOf(invoice, seller.block('finalized'), shop)
  const [shops, buyers] = ['shop', 'buyer'].map(
    (party) => entitlement(filled, owner, party, assetId) - sentTo(party, assetId, records),
  )
  const there = atLeastZero(shops + buyers - total(inToken(assetId, burnt)))
  const [forShop, forBuyer] = [shops, buyers].map((due) => lesser(atLeastZero(due), there))
  return { shop: forShop, buyer: forBuyer, there }
}

function waitsOf(invoice, owner, { refundAddress }, context) {
  const { shop, store } = context
  const { refunds } = store[invoice.id]
  const receivers = { shop: shop.payout?.address ?? shop.treasury, buyer: refundAddress }
  const fromAddress = shop.tokens.flatMap(({ assetId }) => {
    const left = leftAt(invoice, owner, assetId, context)
    return ['shop', 'buyer'].map((party) => {
      // Burnt dust may be booked to either party, so one of the two is certain to be left only this much.
      const others = left[party === 'shop' ? 'buyer' : 'shop']
      const sure = left.there > others
      return { party, assetId, amount: left[party], others, sure, from: invoice.address, to: receivers[party] }
    })
  })
  const fromPayer = refunds
    .filter(({ ref }) => !invoice.records.some(({ says }) => says.ref === ref))
    .map((refund) => ({ ...refund, refund, party: 'buyer', others: 0n, sure: true }))
    .map((wait) => ({ ...wait, from: shop.payers.at(-1), to: refundAddress }))
  const beside = fromAddress.filter(({ party }) => party === 'buyer')
  return [...fromAddress, ...fromPayer]
    .filter(({ amount }) => amount > 0n)
    .map((wait) => ({ ...wait, invoice, beside }))
}

const concerns = (hold, wait) => ['party', 'assetId', 'ref'].every((key) => hold[key] === wait[key])
const whose = ({ party, assetId, ref }) => `the ${party}'s ${ref ? 'refund' : 'money'} in ${assetId ?? 'the own token'}`

/** The buyer's page accounts for all that is not the shop's: it is owed, was sent, went along to the shop or was burnt. */
function* checkReturns(invoice, owner, waits, { returns, takings }, { seller, shop }) {
  const filled = asOf(invoice, seller.block('finalized'), shop)
  for (const { assetId, name } of shop.tokens) {
    const sum = (list) => total(inToken(assetId, list))
    const shown = (...states) => sum(returns.filter(({ state }) => states.includes(state)))
    const afterSale = sum(moved(invoice.records.filter(isRefund)))
    const along = sentTo('shop', assetId, invoice.records) - entitlement(filled, owner, 'shop', assetId)
    const owed = waits.filter(({ party }) => party === 'buyer')
    const rows = [
      ['sent to the shop', sum(takings), sentTo('shop', assetId, invoice.records)],
      ['sent', shown('sent'), sentTo('buyer', assetId, invoice.records) + afterSale],
      ['gone to the shop', shown('wentAlong', 'recovered'), atLeastZero(along)],
      ['burnt', shown('burnt'), sum(invoice.burnt)],
      ['owed', shown('owed'), sum(owed), sum(invoice.burnt)],
    ]
    for (const [what, said, due, unsure = 0n] of rows) {
      if (said > due || said < due - unsure) yield ['wrong-view', `the API has ${said} ${name} as ${what}, not ${due}`]
    }
  }
}

function* checkWaits(invoice, owner, shown, context) {
  const { holds } = shown
  const waits = waitsOf(invoice, owner, shown, context)
  yield* checkReturns(invoice, owner, waits, shown, context)
  for (const wait of waits) {
    if (wait.sure && !holds.some((hold) => concerns(hold, wait))) {
      yield ['unfinished', `${whose(wait)}, ${wait.amount}, is neither sent nor held`]
    }
  }
  for (const hold of holds) {
    const wait = waits.find((each) => concerns(hold, each))
    // Money at an earlier key's address is held before anybody knows whose it is.
    const isEarlier = hold.reason === 'EarlierKey' && REASONS.EarlierKey({ invoice }, context)
    const undecided = !owner && (isEarlier || (hold.reason === 'AwaitingMark' && shown.status === 'Expired'))
    if (!undecided && !(wait && REASONS[hold.reason]?.(wait, context))) {
      yield ['false-hold', `${whose(hold)}, ${wait?.amount ?? 0}, is held as ${hold.reason}`]
    }
  }
}

/** `recover` leaves nothing that can be moved at a lost invoice's address, nor the shop's share at an earlier key's. */
function* checkRecovered(invoice, owner, context) {
  const { seller, shop, store } = context
  for (const { assetId, name } of shop.tokens) {
    if (isFrozen(seller, assetId, invoice.address)) continue
    const free = transferable(seller, assetId, invoice.address)
    const shares = store[invoice.id] && leftAt(invoice, owner, assetId, context)
    const left = shares ? lesser(shares.shop, free - shares.buyer) : free
    if (left >= 2n * minimumOf(seller, assetId)) yield ['not-recovered', `${left} in ${name} is still at its address`]
  }
}

module.exports = { checkRecovered, checkWaits }
