const { UNIT } = require('./shop')
const { until } = require('./wait')

const ENERGY = { action: 'NRG_GEN', item: String(UNIT) }
/** How many blocks our transactions live, at the sandbox's pace. */
const LIFETIME = 512
const nonces = ({ seller, host, accounts }) => [host.nonce(accounts.registrar.id), seller.nonce(accounts.payer.id)]

/** Keeps a chain from taking transactions, until the returned function is called. */
function blockSubmits(chain) {
  chain.intercept(({ method }, answer) => {
    if (method === 'author_submitExtrinsic') throw new Error('The pool is closed')
    return answer()
  })
  return () => chain.intercept()
}

/** Stops the host, and waits until a payment's time, which is rounded down, would be after its last block. */
async function stallHost({ host, seller }) {
  host.stallBlocks()
  await until(() => seller.block().timestamp > host.block().timestamp)
}

/** Leaves an energy order delivered and another rejected, with nothing on the seller chain to show for either. */
async function stopBeforeReceipts(shop) {
  const reopen = blockSubmits(shop.seller)
  const [delivered, rejected] = [shop.buy(ENERGY), shop.buy({ token: 'KSM' })]
  await shop.reaches(delivered.opId, { status: 'InBlock' })
  await shop.reaches(rejected.opId, { status: 'Failed', refundStatus: 'Waiting' })
  await until(async () => (await shop.db.query("SELECT FROM settlement.outbox WHERE chain = 'seller'")).length)
  await shop.stop()
  reopen()
  return { delivered, rejected }
}

async function expectOneOfEach(shop, deployment, { delivered, rejected }, payers) {
  expect((await deployment.ended(delivered.opId)).status).toBe('Successful')
  expect((await deployment.ended(rejected.opId)).refundStatus).toBe('Fulfilled')
  await deployment.outlast()
  expect(shop.host.energy(shop.accounts.bob.id)).toBe(UNIT)
  expect(shop.refundsTo(shop.accounts.bob.id, payers)).toEqual([UNIT])
}

module.exports = { ENERGY, LIFETIME, blockSubmits, expectOneOfEach, nonces, stallHost, stopBeforeReceipts }
