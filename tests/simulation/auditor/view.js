const { isTrueHold } = require('./holds')
const { eventId } = require('./payments')
const { accountOf } = require('./rules')

const PAGE = 500
const TRANSFER = '{ id amount assetId token from { id } }'
const LISTS = {
  orders: `kind: __typename opId: id status refundStatus holdReason price overpayment target { id }
    transfer: purchaseTx ${TRANSFER} refundTx { id } errorRegistration { status } validatedAtBlock
    blockHashSellerChain blockHashUnameHostChain confirmedBlockHashSellerChain refundBlockHashSellerChain
    payment { excessReturnedBy { blockHash } }`,
  unclaimedPayments: `reason refundStatus transfer ${TRANSFER} refundTx { id } payment { holdReason }`,
}

async function readList(url, list, offset = 0) {
  const query = `{ rows: ${list}(orderBy: id_ASC, limit: ${PAGE}, offset: ${offset}) { ${LISTS[list]} } }`
  const headers = { 'Content-Type': 'application/json' }
  const { data, errors } = await (await fetch(url, { method: 'POST', headers, body: JSON.stringify({ query }) })).json()
  if (errors) throw new Error(`The API refused the auditor's query: ${errors[0].message}`)
  return data.rows.length < PAGE ? data.rows : [...data.rows, ...(await readList(url, list, offset + PAGE))]
}

/** What a deployment's GraphQL API says of every payment, one flat row each. */
async function readView(url) {
  const rows = [...(await readList(url, 'orders')), ...(await readList(url, 'unclaimedPayments'))]
  return rows.map(({ transfer, target, refundTx, errorRegistration, payment, ...row }) => ({
    ...row,
    holdReason: row.holdReason ?? payment.holdReason ?? null,
    excessBlockHash: payment.excessReturnedBy?.blockHash,
    id: transfer.id,
    amount: transfer.amount,
    assetId: transfer.assetId,
    token: transfer.token,
    from: accountOf(transfer.from.id),
    target: target && accountOf(target.id),
    refundTx: refundTx?.id,
    error: errorRegistration?.status,
  }))
}

/** The row that the chains call for. A key that is left out may hold anything. */
function expectedRow(payment, { holdReason }) {
  const { order, verdict, deliveries, receipts, refunds, excesses, amount, assetId, token, from } = payment
  const [[delivery], [receipt], [refund]] = [deliveries, receipts, refunds]
  const row = {
    amount,
    assetId,
    token: token.name,
    from,
    refundTx: refund?.transfers[0] && eventId(refund.block, refund.transfers[0]),
  }
  const forcedRefund = refund && !refund.hostHash ? refund : undefined
  const seen = forcedRefund ?? (holdReason === 'HistoryUnavailable' ? undefined : verdict)
  if (receipt || refund) row.refundStatus = refund ? 'Fulfilled' : 'None'
  else if (holdReason === 'RefundFailed') row.refundStatus = 'Failed'
  else if (order && seen) row.refundStatus = delivery ? 'None' : 'Waiting'
  if (!order) return { ...row, reason: payment.unclaimed }

  return {
    ...row,
    kind: order.product === 'domain' ? 'DomainRegistrationOrder' : 'EnergyOrder',
    opId: order.opId,
    target: accountOf(order.target),
    status: !seen ? 'Processing' : receipt ? 'Successful' : delivery ? 'InBlock' : 'Failed',
    blockHashSellerChain: payment.block.hash,
    confirmedBlockHashSellerChain: receipt?.block.hash,
    refundBlockHashSellerChain: refund?.block.hash,
    excessBlockHash: excesses[0]?.block.hash,
    ...(seen && {
      price: seen.price,
      overpayment: delivery && amount - delivery.price,
      validatedAtBlock: seen.validatedAt,
      error: seen.status,
      blockHashUnameHostChain: delivery?.block.hash,
    }),
  }
}

/** Compares a view with the chains, once settlement has nothing left to do. */
function* checkView(view, context) {
  const rows = new Map(view.map((row) => [row.id, row]))
  for (const payment of context.payments) {
    const row = rows.get(payment.id)
    rows.delete(payment.id)
    if (!row) {
      yield ['dropped', 'the API does not list it', payment]
      continue
    }
    const { id, receipts, refunds, excesses } = payment
    const ended = context.shop.excesses.includes(id) ? excesses.length > 0 : receipts.length + refunds.length > 0
    const due = payment.order || context.shop.released.includes(payment.id)
    if (!ended && due && !row.holdReason) yield ['unfinished', `it is ${row.status}, and not held`, payment]
    if (row.holdReason && (ended || !isTrueHold(row.holdReason, payment, context))) {
      yield ['false-hold', `it is held as ${row.holdReason}`, payment]
    }
    for (const [key, value] of Object.entries(expectedRow(payment, row))) {
      if (String(row[key] ?? null) !== String(value ?? null)) {
        yield ['wrong-view', `the API's ${key} is ${row[key]}, and the chains say ${value}`, payment]
      }
    }
  }
  for (const id of rows.keys()) {
    if (parseInt(id, 10) <= context.seller.finalizedHeight) yield ['wrong-view', `the API lists ${id}, which never was`]
  }
}

module.exports = { checkView, readView }
