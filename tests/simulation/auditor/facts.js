const { BATCHES, flatten, stepsOf } = require('./unwind')

const ACTIONS = { DMN_REG: 'domain', NRG_GEN: 'energy' }
const EFFECTS = ['Domains.DomainRegistered', 'Energy.EnergyGenerated']

const bytesOf = (hex) => Buffer.from(hex.slice(2), 'hex')
const isRemark = ({ name }) => name === 'System.remark' || name === 'System.remark_with_event'
const isTransfer = ({ name }) => name === 'Balances.Transfer'

const sum = (amounts) => amounts.reduce((total, amount) => total + amount, 0n)

const eventId = (block, { index }) =>
  [String(block.height).padStart(10, '0'), block.hash.slice(2, 7), String(index).padStart(6, '0')].join('-')

function readPurchase(hex, { protName, destination }) {
  const bytes = bytesOf(hex)
  if (bytes.includes(0) || !Buffer.from(bytes.toString()).equals(bytes)) return undefined
  const text = bytes.toString().trim()
  const fields = text.split('::')
  const [, , , action, opId, target, item, token] = fields
  const wellFormed =
    fields.length === 8 &&
    Buffer.byteLength(text) <= 1024 &&
    text.startsWith(`${protName}::0.1::${destination}::`) &&
    Object.hasOwn(ACTIONS, action) &&
    /^[ -~]{1,128}$/.test(opId)
  return wellFormed ? { product: ACTIONS[action], fields, opId, target, item, token } : undefined
}

/** The remark that goes with each transfer to the treasury in an extrinsic, by the transfer's event. */
function remarksBeside(extrinsic, shop) {
  const found = new Map()
  for (const { inner } of flatten(stepsOf(extrinsic)).filter(({ name }) => BATCHES.includes(name))) {
    const free = new Set(inner.filter(isRemark))
    inner.forEach((step, i) => {
      if (!step.name.startsWith('Balances.transfer') || step.args.dest.value !== shop.treasury) return
      const beside = [inner[i - 1], inner[i + 1]].filter((each) => free.has(each))
      const remark = beside.find(({ args }) => readPurchase(args.remark, shop)) ?? beside[0]
      free.delete(remark)
      if (step.ok && remark?.ok) found.set(step.events.find(isTransfer), remark.args.remark)
    })
  }
  return found
}

/** Every transfer to the treasury, in chain order, with its `order` or the reason why it is `unclaimed`. */
function readPayments(blocks, shop) {
  const opIds = new Set()
  const payments = []
  for (const block of blocks) {
    for (const event of block.events.filter((each) => isTransfer(each) && each.args.to === shop.treasury)) {
      const extrinsic = block.extrinsics[event.extrinsicIndex]
      const remark = extrinsic?.call && remarksBeside(extrinsic, shop).get(event)
      const order = remark && readPurchase(remark, shop)
      const payment = { id: eventId(block, event), block, from: event.args.from, amount: event.args.amount }
      if (!remark) payment.unclaimed = 'NoRemark'
      else if (!order) payment.unclaimed = 'InvalidRemark'
      else if (opIds.has(order.opId)) payment.unclaimed = 'DuplicateOpId'
      else opIds.add((payment.order = order).opId)
      payments.push(payment)
    }
  }
  return payments
}

function readRecord(text) {
  const [tag, paymentId, outcome] = text.split(' ')
  if (tag !== 'squid/1') return undefined
  const field = Object.fromEntries([...text.matchAll(/ (\w+)=(\S*)/g)].map(([, key, value]) => [key, value.split(',')]))
  if (paymentId === 'payout') return { outcome: 'payout', says: `${field.amount} to ${field.to}` }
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
        transfers: events.filter(isTransfer),
      }
    })
}

/** What some keys did until they were retired: their `transactions`, and the recorded `items` and `events` of those. */
function readActs(blocks, listed, retiredAt = {}) {
  const acts = { transactions: [], items: [], events: [] }
  for (const block of blocks) {
    const keys = listed.filter((key) => !(block.height > retiredAt[key]))
    if (!block.events.some(({ name, args }) => name === 'Balances.Withdraw' && keys.includes(args.who))) continue
    for (const extrinsic of block.extrinsics.filter(({ signer }) => keys.includes(signer))) {
      const { signer, bytes, index } = extrinsic
      const items = itemsOf(stepsOf(extrinsic)).map((item) => ({ ...item, block, signer, bytes, index }))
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
  const payments = readPayments(blocks.seller, shop)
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
    payment.verdict = payment.deliveries[0] ?? payment.rejections[0]
    payment.forced = shop.forced.includes(payment.id)
  }
  return { blocks, acts, payments, payouts: acts.seller.items.filter(({ outcome }) => outcome === 'payout') }
}

module.exports = { EFFECTS, bytesOf, eventId, isTransfer, itemsOf, readFacts, sum }
