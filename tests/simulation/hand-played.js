const { calls, createHostChain, createSellerChain } = require('../../lib/sandbox')
const { testSettings } = require('../support/settings')
const { COLD, FUNDS, TREASURY, UNIT, account } = require('./accounts')
const { audit, describeShop, watchSubmissions } = require('./auditor')

const [PAYER, REGISTRAR, BUYER, TARGET, STRANGER] = ['payer', 'registrar', 'buyer', 'target', 'stranger'].map(account)
const BURN = 100n * UNIT
const settings = testSettings({ seller: { treasury: TREASURY } })

/** A seller played by hand, so that it can be made to do what the product never would. */
async function handPlayedSeller({ treasury = TREASURY, payout } = {}) {
  let now = 0
  const balances = Object.fromEntries([TREASURY, PAYER, REGISTRAR, BUYER, STRANGER].map((id) => [id, FUNDS]))
  const options = { balances, finalityLag: 0, clock: { now: () => (now += 1000) } }
  const chains = {
    seller: await createSellerChain({ ...options, network: 'polkadot' }),
    host: await createHostChain(options),
  }
  const { seller, host } = chains
  host.setPrices([[4, 100n * UNIT]])
  // The witness hears of each transaction first. The pool then takes it with a blank signature.
  const submissions = watchSubmissions(chains, () => null)
  let count = 0

  async function send(chain, signer, item, options) {
    chain.submit(signer, calls.forceBatch([calls.batchAll(item)]), options)
    await chain.request('author_submitExtrinsic', [chain.pending().at(-1).bytes])
    return chain.produceBlock()
  }

  function record({ id, price, mapped, error, verdict }, outcome) {
    const fields = [`price=${price}`, `mapped=${mapped},0`, error && `error=${error}`]
    const decided = verdict && `host=${verdict.height},0,${verdict.hash}`
    return calls.remark(['squid/1', id, outcome, ...fields, decided].filter(Boolean).join(' '))
  }

  const remark = ({ action, opId, item }, suffix = '') =>
    `social_t_0::0.1::1::${action}${suffix}::${opId}::${TARGET}::${item}::DOT`

  return {
    ...chains,

    /** Buys energy, or a `name`. Either costs one token. */
    pay({ name, amount = UNIT, opId = `op-${++count}` } = {}) {
      const order = { action: name ? 'DMN_REG' : 'NRG_GEN', item: name ?? BURN, opId, amount, price: UNIT }
      seller.submit(BUYER, calls.purchase(treasury, amount, remark(order)))
      const block = seller.produceBlock()
      const { index } = block.events.find((event) => event.name === 'Balances.Transfer')
      const id = `${String(block.height).padStart(10, '0')}-${block.hash.slice(2, 7)}-${String(index).padStart(6, '0')}`
      return { ...order, id, block, mapped: host.produceBlock().height }
    },
    async deliver(order, { to = TARGET } = {}) {
      const call = order.action === 'DMN_REG' ? calls.registerDomain(to, order.item) : calls.generateEnergy(to, BURN)
      return { ...order, verdict: await send(host, REGISTRAR, [call, record(order, 'delivered')]) }
    },
    async reject(order, error = 'ErrorNrgPaymentAmountInsufficient') {
      return { ...order, error, verdict: await send(host, REGISTRAR, [record({ ...order, error }, 'rejected')]) }
    },
    async confirm(order, options) {
      const closing = await send(
        seller,
        PAYER,
        [calls.remark(remark(order, '_OK')), record(order, 'delivered')],
        options,
      )
      return { ...order, closing }
    },
    refund: (order, { to = BUYER, amount = order.amount } = {}) =>
      send(seller, PAYER, [
        calls.transfer(to, amount),
        calls.remark(remark(order, '_REFUND_OK')),
        record(order, 'refunded'),
      ]),
    payOut: (amount, { to = COLD, says = amount } = {}) =>
      send(seller, PAYER, [calls.transfer(to, amount), calls.remark(`squid/1 payout amount=${says} to=${to}`)]),

    findings({ view, ...more } = {}) {
      for (const chain of [seller, host]) chain.finalize()
      const shop = describeShop(settings, { treasury, payout, payers: [PAYER], registrars: [REGISTRAR], ...more })
      const { violations } = audit({ ...chains, shop, submissions, views: view ? [view] : [] })
      return [...new Set(violations.map(({ kind }) => kind))].sort()
    },
  }
}

/** What a truthful API says of an order that nothing was done about, or that was delivered and confirmed. */
function rowOf({ action, id, opId, amount, price, block, mapped, verdict, closing }) {
  const kind = action === 'DMN_REG' ? 'DomainRegistrationOrder' : 'EnergyOrder'
  const row = { kind, id, opId, amount, from: BUYER, target: TARGET, blockHashSellerChain: block.hash }
  if (!closing) return { ...row, status: 'Processing', refundStatus: 'None' }
  const hashes = { blockHashUnameHostChain: verdict.hash, confirmedBlockHashSellerChain: closing.hash }
  const terms = { price, overpayment: amount - price, validatedAtBlock: mapped }
  return { ...row, ...hashes, ...terms, status: 'Successful', refundStatus: 'None' }
}

module.exports = { BURN, BUYER, PAYER, REGISTRAR, STRANGER, TARGET, handPlayedSeller, rowOf, settings }
