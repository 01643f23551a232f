// The promises have limits, which docs/guarantees.md lists. The faults go right up to them, and this says where they are.

/** A database that was caught up more lately than five minutes ago is believed. */
const TRUSTED_MS = 6 * 60_000

const hexOf = (text) => Buffer.from(text).toString('hex')

/** A forced refund takes no lock on the host chain, so it shuts out neither a twin nor a delivery that is on its way. */
function mayForce({ seller, deployments, submissions }, { id, height }) {
  const delivery = hexOf(`${id} delivered`)
  return (
    deployments.length === 1 &&
    !deployments[0].forgotten &&
    height <= seller.finalizedHeight &&
    seller.block(height).hash.slice(2, 7) === id.split('-')[1] &&
    !submissions.some(({ bytes }) => bytes.includes(delivery))
  )
}

/** Until a forced refund is final, only its database knows of it. */
function forcedRefundsAreFinal(world) {
  const { forced } = world
  return (
    forced.length === 0 || world.facts().payments.every(({ id, refunds }) => !forced.includes(id) || refunds.length > 0)
  )
}

/** Whether a database may be lost, or a new one started. It alone knows what the keys of a moment ago have signed. */
function mayLoseDatabase(world) {
  const waitedOut = Object.entries(world.oldKeysLiveUntil).every(([side, last]) => world[side].finalizedHeight > last)
  return waitedOut && forcedRefundsAreFinal(world)
}

/** Such a copy, on a node that is behind, takes the past for the present. What it signs then has a spent nonce. */
const isCopyBelieved = (world, { copiedAt }) => world.clock.now() - copiedAt < TRUSTED_MS

/** Lets enough time pass that a copy which may lack a forced refund is not believed. */
function outliveCopy(world) {
  if (world.forced.length > 0) world.skip({ blocks: { seller: 4, host: 4 }, ms: TRUSTED_MS })
}

/**
 * The earlier sets of keys whose absence from the settings can be told from the chain. That takes an order which such
 * a payer closed, paid before the current payer's first record.
 */
function forgettableKeys(world) {
  const { keys, seller } = world
  const current = world.signerOn('seller')
  const earlier = keys.filter(({ payer }) => payer.account !== current)
  if (earlier.length === 0) return []
  const { acts, payments } = world.facts()
  const since = acts.seller.items.find(({ signer }) => signer === current)?.block ?? seller.block('finalized')
  const closings = payments
    .filter(({ order, block }) => order && block.height < since.height)
    .flatMap(({ receipts, refunds }) => [...receipts, ...refunds])
  return earlier.filter(({ payer }) => closings.some(({ signer }) => signer === payer.account))
}

/**
 * Which of the free amounts on Starknet an invoice gets. A store cannot pass over an amount that it has lost, or that is in a
 * block which it has not read, and trusts to chance there. So each era of the store draws from a range of its own, which is so
 * narrow that its invoices would often draw the same.
 */
const drawSuffix = ({ random, storeEra }, limit) => (10 + 60 * storeEra + random.int(0, 2)) % limit

/** A store that has gone back may give out an address again, if a wrong clock has brought its slot round twice. */
function mayMakeInvoice({ clock, skew, storeEra }, made) {
  const isNear = ({ terms }) => Math.abs(terms.createdAt - clock.now() - skew) < 30_000
  return !made.some((each) => each.era !== storeEra && (skew !== 0 || each.skew !== 0) && isNear(each))
}

module.exports = {
  drawSuffix,
  forcedRefundsAreFinal,
  forgettableKeys,
  isCopyBelieved,
  mayForce,
  mayLoseDatabase,
  mayMakeInvoice,
  outliveCopy,
}
