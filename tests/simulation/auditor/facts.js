const { eventId, readPayments } = require('./payments')
const { isTransfer } = require('./tokens')
const { bytesOf, flatten, isRemark, stepsOf } = require('./unwind')

const EFFECTS = ['Domains.DomainRegistered', 'Energy.EnergyGenerated']

function readRecord(text) {
  const [tag, paymentId, outcome] = text.split(' ')
  if (tag !== 'squid/1') return undefined
  const field = Object.fromEntries([...text.matchAll(/ (\w+)=(\S*)/g)].map(([, key, value]) => [key, value.split(',')]))
  if (paymentId === 'store') return { outcome: 'claim', says: { store: field.id[0] } }
  const to = field.to?.[0]
  // An outlay has its kind where other records have their payment.
  if (['payout', 'excess', 'invoice'].includes(paymentId)) {
    const says = { amount: BigInt(field.amount[0]), assetId: field.asset && Number(field.asset[0]), to }
    for (const key of ['address', 'reason', 'ref']) says[key] = field[key]?.[0]
    return { outcome: paymentId, paymentId: field.payment?.[0], says }
  }
  const basis = field.mapped ?? field.head
  return {
    paymentId,
    outcome,
    price: field.price && BigInt(field.price[0]),
    validatedAt: basis && Number(basis[0]),
    atHead: Boolean(field.head),
    status: field.error?.[0],
    detail: field.error?.[1],
    hostHash: field.host?.[2],
    to,
  }
}

/** The items of one of the seller's transactions that hold a record, each with what it really did. */
function itemsOf(root) {
  return flatten(root)
    .filter(({ name }) => name === 'Utility.batch_all')
    .flatMap((item) => {
      const remarks = item.inner.filter(isRemark).map(({ args }) => bytesOf(args.remark).toString())
      const record = remarks.map(readRecord).find(Boolean)
      if (!record) return []
      const steps = flatten(item)
      const events = steps.flatMap((step) => step.events)
      return {
        ...record,
        ran: item.ok,
        failure: steps.find(({ error }) => error)?.error,
        receipts: remarks.filter((text) => !readRecord(text)),
        effects: events.filter(({ name }) => EFFECTS.includes(name)),
        transfers: events.filter(isTransfer).map(({ index, args }) => ({ index, ...args })),
      }
    })
}

/** What some keys did until they were retired: their `transactions`, and the recorded `items` and `events` of those. */
function readActs(blocks, keys, retiredAt = {}) {
  const acts = { transactions: [], items: [], events: [] }
  for (const block of blocks) {
    if (!block.events.some(({ name, args }) => name === 'Balances.Withdraw' && keys.includes(args.who))) continue
    for (const extrinsic of block.extrinsics.filter(({ signer }) => keys.includes(signer))) {
      const { signer, bytes, index } = extrinsic
      const items = itemsOf(stepsOf(extrinsic)).map((item) => ({ ...item, block, signer, bytes, index }))
      // The operator may run `recover` with a key that is retired.
      if (
        block.height > retiredAt[signer] &&
        !items.some(({ says }) => ['recovered', 'uncounted'].includes(says?.reason))
      )
        continue
      acts.transactions.push({ ...extrinsic, block, items })
      acts.items.push(...items)
      acts.events.push(...extrinsic.events)
    }
  }
  return acts
}

/** All that the auditor knows: the finalized blocks of both chains, sorted by the payment that they concern. */
function readFacts({ seller, host, shop }) {
  const blocks = { seller: seller.blocks(1, seller.finalizedHeight), host: host.blocks(1, host.finalizedHeight) }
  const acts = {
    seller: readActs(blocks.seller, shop.payers, shop.retiredAt.seller),
    host: readActs(blocks.host, shop.registrars, shop.retiredAt.host),
  }
  const ofInvoices = acts.seller.items
    .filter(({ outcome }) => outcome === 'invoice')
    .flatMap(({ block, transfers }) => transfers.map((transfer) => ({ ...transfer, id: eventId(block, transfer) })))
  // A sweep is no new payment to the treasury.
  const payments = readPayments(blocks.seller, shop).filter(({ id }) => !ofInvoices.some((each) => each.id === id))
  for (const payment of payments) {
    const [onHost, onSeller] = [acts.host, acts.seller].map(({ items }) =>
      items.filter(({ paymentId }) => paymentId === payment.id),
    )
    payment.attempts = [...onHost, ...onSeller]
    payment.mapped = blocks.host.find(({ timestamp }) => timestamp >= payment.block.timestamp)
    payment.deliveries = onHost.filter(({ effects }) => effects.length > 0)
    payment.rejections = onHost.filter(({ ran, outcome }) => ran && outcome === 'rejected')
    payment.receipts = onSeller.filter(({ ran, outcome }) => ran && outcome === 'delivered')
    payment.refunds = onSeller.filter(({ ran, outcome }) => ran && outcome === 'refunded')
    payment.excesses = onSeller.filter(({ ran, outcome }) => ran && outcome === 'excess')
    payment.verdict = payment.deliveries[0] ?? payment.rejections[0]
    payment.forced = shop.forced.includes(payment.id)
  }
  const payouts = acts.seller.items.filter(({ outcome }) => outcome === 'payout')
  return { blocks, acts, payments, payouts, ofInvoices }
}

module.exports = { EFFECTS, itemsOf, readActs, readFacts }
