const { NOBODY, creditOf, isTransfer } = require('./tokens')
const { BATCHES, bytesOf, flatten, isRemark, stepsOf } = require('./unwind')

const ACTIONS = { DMN_REG: 'domain', NRG_GEN: 'energy' }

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

const tokenOf = (assetId, { tokens }) => tokens.find((token) => token.assetId === assetId)
const isOpen = (token, { height }) => height >= token?.startBlock

/** Whether a step is a call to pay the treasury in a token that can buy something. */
function paysTreasury({ name, args }, block, shop) {
  if (!/^(Balances|Assets)\.transfer/.test(name)) return false
  return (args.dest ?? args.target).value === shop.treasury && isOpen(tokenOf(args.id, shop), block)
}

/** The remark that goes with each transfer to the treasury among an extrinsic's steps, by the transfer's event. */
function remarksBeside(steps, block, shop) {
  const found = new Map()
  for (const { inner } of steps.filter(({ name }) => BATCHES.includes(name))) {
    const free = new Set(inner.filter(isRemark))
    inner.forEach((step, i) => {
      if (!paysTreasury(step, block, shop)) return
      const beside = [inner[i - 1], inner[i + 1]].filter((each) => free.has(each))
      const remark = beside.find(({ args }) => readPurchase(args.remark, shop)) ?? beside[0]
      free.delete(remark)
      if (step.ok && remark?.ok) found.set(step.events.find(isTransfer), remark.args.remark)
    })
  }
  return found
}

/** The `order` that a credit pays for, or the reason why it is `unclaimed`. */
function purposeOf(event, block, { from, token }, shop) {
  if (from === NOBODY) return { unclaimed: 'NoSender' }
  if (!isOpen(token, block)) return { unclaimed: 'AssetsNotOpen' }
  const extrinsic = block.extrinsics[event.extrinsicIndex]
  const steps = extrinsic?.call ? flatten(stepsOf(extrinsic)) : []
  const cause = steps.find(({ events }) => events.includes(event))
  if (cause?.events.some(({ name }) => name === 'Vesting.VestingUpdated')) return { unclaimed: 'Locked' }
  const remark = remarksBeside(steps, block, shop).get(event)
  const order = remark && readPurchase(remark, shop)
  return order ? { order } : { unclaimed: remark ? 'InvalidRemark' : 'NoRemark' }
}

/** Each time that a watched token reached the treasury, in chain order. What comes back of its own fees is no payment. */
function readPayments(blocks, shop) {
  const opIds = new Set()
  const payments = []
  for (const block of blocks) {
    for (const event of block.events) {
      const { assetId, from, to, amount } = creditOf(event) ?? {}
      const token = to === shop.treasury && tokenOf(assetId, shop)
      if (!token || (from === NOBODY && block.extrinsics[event.extrinsicIndex]?.signer === to)) continue
      const payment = { id: eventId(block, event), block, from, amount, assetId, token }
      const purpose = purposeOf(event, block, payment, shop)
      payments.push({ ...payment, ...(opIds.has(purpose.order?.opId) ? { unclaimed: 'DuplicateOpId' } : purpose) })
      if (purpose.order) opIds.add(purpose.order.opId)
    }
  }
  return payments
}

module.exports = { eventId, readPayments }
