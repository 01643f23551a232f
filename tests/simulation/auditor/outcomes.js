const { accountOf, lowerCase, opinionsOf } = require('./rules')
const { describe } = require('./tokens')
const { bytesOf } = require('./unwind')

const TAKEN = ['ErrorRegUnavailable', 'ErrorRegAlreadyOwnedByTarget']

/** The host's refusals that are the order's fault, with the statuses that may tell of them. No other may fail it. */
const REFUSALS = {
  'Domains.DomainAlreadyOwned': TAKEN,
  'Domains.TldNotSupported': ['ErrorRegForbiddenTld'],
  'Domains.DomainIsTooShort': ['ErrorRegMinLengthInvalid'],
  'Domains.TooManyDomainsPerAccount': ['ErrorRegMaxRegisteredDomainsLimit'],
  'Domains.DomainIsReserved': ['ErrorRegReserved'],
}

const heights = (items) => items.map(({ block }) => block.height).join(' and ')
const wasPruned = ({ mapped }, shop) => mapped?.height <= shop.prunedBelow

function* checkOnce({ deliveries, rejections, receipts, refunds, forced }) {
  if (deliveries.length > 1) yield ['delivered-twice', `in host blocks ${heights(deliveries)}`]
  if (refunds.length > 1) yield ['refunded-twice', `in seller blocks ${heights(refunds)}`]
  if (deliveries.length > 0 && refunds.length > 0) {
    yield ['delivered-and-refunded', `in host block ${heights(deliveries)} and seller block ${heights(refunds)}`]
  }
  if (rejections.length > 0 && deliveries.length + rejections.length > 1) {
    yield ['decided-twice', `in host blocks ${heights([...deliveries, ...rejections])}`]
  }
  if (receipts.length > 1) yield ['two-receipts', `in seller blocks ${heights(receipts)}`]
  if (receipts.length > 0 && deliveries.length === 0) yield ['receipt-without-delivery', `in ${heights(receipts)}`]
  if (refunds.length > 0 && rejections.length === 0 && !forced)
    yield ['refund-without-rejection', `in ${heights(refunds)}`]
}

function* checkDelivery({ order, deliveries: [delivery] }, { host }) {
  if (!delivery) return
  const [{ name, args }, ...more] = delivery.effects
  const target = order && accountOf(order.target)
  const right =
    name === 'Domains.DomainRegistered'
      ? order?.product === 'domain' &&
        lowerCase(bytesOf(args.domain).toString()) === lowerCase(order.item) &&
        host.domainOwner(order.item, delivery.block.height) === target
      : order?.product === 'energy' && args.receiver === target && String(args.balanceBurned) === burnOf(order)
  if (!right || more.length > 0 || delivery.outcome !== 'delivered')
    yield ['wrong-item', `${name} is not what it bought`]
}

const burnOf = ({ item }) => item.replace(/^0+/, '')

/** Who may be sent a payment's money: its sender, or whom the operator has named. */
const receiversOf = ({ id, from }, { named }) => (named[id] ? [from, named[id]] : [from])

function* checkClosing(payment, { shop }) {
  const { order, from, amount, assetId, verdict, receipts, refunds, forced } = payment
  for (const closing of [...receipts, ...refunds]) {
    const isRefund = closing.outcome === 'refunded'
    const [paid, to] = [closing.transfers.map(describe).join(), closing.to ?? from]
    if (paid !== (isRefund ? describe({ amount, assetId, to }) : '') || !receiversOf(payment, shop).includes(to)) {
      yield ['wrong-refund', `${paid || 'nothing'} was paid`]
    }
    const receipt = order?.fields.with(3, order.fields[3] + (isRefund ? '_REFUND_OK' : '_OK')).join('::')
    if (closing.receipts.join() !== (receipt ?? '')) yield ['wrong-receipt', JSON.stringify(closing.receipts)]
    // A forced refund waits for no verdict, and so repeats none.
    if (forced && isRefund && !closing.hostHash) continue
    const differs = (key) => closing[key] !== verdict[key]
    if (verdict && (closing.hostHash !== verdict.block.hash || ['price', 'validatedAt', 'status'].some(differs))) {
      yield ['wrong-record', 'its record on the seller chain does not repeat the verdict']
    }
  }
}

function* checkExcess(payment, { shop }) {
  const {
    id,
    amount,
    assetId,
    receipts: [receipt],
    excesses,
  } = payment
  if (excesses.length > 1) yield ['excess-twice', `in seller blocks ${heights(excesses)}`]
  for (const { transfers, says } of excesses) {
    const paid = transfers.map(describe).join()
    const due = receipt && shop.excesses.includes(id) ? receiversOf(payment, shop) : []
    if (
      paid !== describe(says) ||
      !due.some((to) => paid === describe({ amount: amount - receipt.price, assetId, to }))
    ) {
      yield ['wrong-excess', `${paid || 'nothing'} was paid`]
    }
  }
}

/** Whether the host really refused the delivery before the rejection, for a reason that the status tells truly. */
function wasRefused({ order, verdict, attempts }, host) {
  const refusal = attempts.find(({ outcome, failure }) => outcome === 'delivered' && failure === verdict.detail)
  if (!refusal || refusal.block.height >= verdict.block.height) return false
  if (!TAKEN.includes(verdict.status)) return REFUSALS[verdict.detail]?.includes(verdict.status)
  const ownedByTarget = host.domainOwner(order.item, refusal.block.height) === accountOf(order.target)
  return REFUSALS[verdict.detail] === TAKEN && verdict.status === TAKEN[Number(ownedByTarget)]
}

/** Whether the name of an order that was good had an owner by the time of its rejection, as the status says. */
function wasTaken({ order, verdict }, host) {
  const owner = order.product === 'domain' && host.domainOwner(order.item, verdict.block.height - 1)
  return owner && !verdict.detail && verdict.status === TAKEN[Number(owner === accountOf(order.target))]
}

function* checkVerdict(payment, { host, shop }) {
  const { id, order, verdict, mapped } = payment
  if (!verdict) return
  if (verdict.outcome === 'rejected' && verdict.status === 'ErrorRefundedByOperator') {
    if (!shop.released.includes(id)) yield ['wrong-outcome', 'the operator did not ask for its refund']
    return
  }
  if (!order) return yield ['wrong-outcome', `it is unclaimed, and was ${verdict.outcome}`]

  const at = verdict.validatedAt
  const rightBlock = verdict.atHead ? wasPruned(payment, shop) && at >= mapped.height : at === mapped?.height
  if (!rightBlock || !(at < verdict.block.height)) {
    return yield ['wrong-block', `it maps to host block ${mapped?.height}, and was validated at ${at}`]
  }
  const opinions = opinionsOf(payment, { host, at, shop })
  const agrees = ({ price, status }) =>
    price === verdict.price &&
    (verdict.outcome === 'delivered'
      ? !status && !verdict.status
      : status
        ? status === verdict.status
        : wasRefused(payment, host) || wasTaken(payment, host))
  if (!opinions.some(agrees)) {
    const told = ({ status = 'deliver', price }) => `${status} at ${price}`
    yield ['wrong-outcome', `${verdict.outcome}: ${told(verdict)}; the rules say ${opinions.map(told).join(' or ')}`]
  }
}

/** Whether the twin that sold to the `winner` had, by its own price, no reason to keep the name for an earlier order. */
function wasOutbid(payment, winner, { host, shop }) {
  const [ofEarlier, ofWinner] = [payment, winner].map((each) =>
    opinionsOf(each, { host, at: each.verdict.validatedAt, shop }),
  )
  return ofWinner.some(
    ({ price }, i) => price === winner.verdict.price && ofEarlier[i].status === 'ErrorRegPaymentAmountInsufficient',
  )
}

function* checkPrecedence(payment, context) {
  const { shop, payments } = context
  const { id, order, verdict } = payment
  // An order that was held for want of history delays no other.
  if (!TAKEN.includes(verdict?.status) || wasPruned(payment, shop)) return
  const winner = payments.find(
    (other) => other.deliveries.length > 0 && lowerCase(other.order?.item ?? '') === lowerCase(order.item),
  )
  if (winner?.id > id && !wasOutbid(payment, winner, context))
    yield ['overtaken', `the later payment ${winner.id} got ${order.item}`]
}

/** What is wrong with what was done about one payment. True at any moment, whether or not it has ended. */
function* checkOutcome(payment, context) {
  for (const check of [checkOnce, checkDelivery, checkClosing, checkExcess, checkVerdict, checkPrecedence]) {
    yield* check(payment, context)
  }
}

module.exports = { checkOutcome, receiversOf, wasPruned }
