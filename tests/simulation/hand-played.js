const { calls, createHostChain, createSellerChain } = require('../../lib/sandbox')
const { testSettings } = require('../support/settings')
const { COLD, FUNDS, TREASURY, UNIT, account } = require('./accounts')
const { assetFactors, assetSettings, inAssetUnits, issueAssets } = require('./assets')
const { audit, describeShop, watchSubmissions } = require('./auditor')
const { eventId } = require('./auditor/payments')
const { creditOf } = require('./auditor/tokens')

const [PAYER, REGISTRAR, BUYER, TARGET, STRANGER] = ['payer', 'registrar', 'buyer', 'target', 'stranger'].map(account)
const BURN = 100n * UNIT
const settings = testSettings({ seller: { treasury: TREASURY } })

/** A seller played by hand, so that it can be made to do what the product never would. */
async function handPlayedSeller({ treasury = TREASURY, payout, hub = false } = {}) {
  let now = 0
  const balances = Object.fromEntries([TREASURY, PAYER, REGISTRAR, BUYER, STRANGER].map((id) => [id, FUNDS]))
  const options = { balances, finalityLag: 0, clock: { now: () => (now += 1000) } }
  const chains = {
    seller: await createSellerChain({ ...options, network: hub ? 'asset-hub' : 'polkadot' }),
    host: await createHostChain(options),
  }
  const { seller, host } = chains
  const assets = assetSettings({ assets: hub && { startBlock: 0 } })
  const terms = { assetFactors: assetFactors('0.01') }
  const ownSettings = testSettings({ dataDir: settings.dataDir, seller: { treasury, assets }, terms, payout })
  if (hub) issueAssets(seller, {}, [PAYER, BUYER])
  host.setPrices([[4, 100n * UNIT]])
  // The witness hears of each transaction first. The pool then takes it with a blank signature.
  const submissions = watchSubmissions(chains, () => null)
  let count = 0

  async function send(chain, signer, item, options) {
    chain.submit(signer, calls.forceBatch([calls.batchAll(item)]), options)
    await chain.request('author_submitExtrinsic', [chain.pending().at(-1).bytes])
    return chain.produceBlock()
  }

  function record({ id, price, mapped, error, verdict, to }, outcome) {
    const fields = [price && `price=${price}`, mapped && `mapped=${mapped},0`, error && `error=${error}`]
    const decided = verdict && `host=${verdict.height},0,${verdict.hash}`
    return calls.remark(['squid/1', id, outcome, ...fields, decided, to && `to=${to}`].filter(Boolean).join(' '))
  }

  const transfer = (to, amount, assetId) =>
    assetId ? calls.assetTransfer(assetId, to, amount) : calls.transfer(to, amount)

  function sendOutlay(what, amount, { to, says = amount, assetId }) {
    const text = `squid/1 ${what} amount=${says} to=${to}${assetId ? ` asset=${assetId}` : ''}`
    return send(seller, PAYER, [transfer(to, amount, assetId), calls.remark(text)])
  }

  /** Makes the block that brings the treasury some money. Its time is exact, so the next host block is its mapped one. */
  function receive() {
    const block = seller.produceBlock({ timestamp: (now += 1000) })
    const event = block.events.find((each) => creditOf(each)?.to === treasury)
    return { id: eventId(block, event), block, amount: event.args.amount, assetId: event.args.assetId }
  }

  const remark = ({ action, opId, item, token }, suffix = '') =>
    `social_t_0::0.1::1::${action}${suffix}::${opId}::${TARGET}::${item}::${token}`

  return {
    ...chains,

    receive,

    /** Buys energy, or a `name`. Either costs one of the chain's own token, or four USDT. */
    pay({ name, assetId, token = assetId ? 'USDT' : 'DOT', opId = `op-${++count}`, ...more } = {}) {
      const price = assetId ? inAssetUnits(UNIT) : UNIT
      const order = { action: name ? 'DMN_REG' : 'NRG_GEN', item: name ?? BURN, opId, token, price }
      seller.submit(
        BUYER,
        calls.batchAll([transfer(treasury, more.amount ?? price, assetId), calls.remark(remark(order))]),
      )
      return { ...order, ...receive(), mapped: host.produceBlock().height }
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
    refund: (order, changes) => {
      const { to = BUYER, amount, assetId } = { ...order, ...changes }
      return send(seller, PAYER, [
        transfer(to, amount, assetId),
        ...(order.action ? [calls.remark(remark(order, '_REFUND_OK'))] : []),
        record(order, 'refunded'),
      ])
    },
    payOut: (amount, options) => sendOutlay('payout', amount, { to: COLD, ...options }),
    returnExcess: ({ id, assetId }, amount, options) =>
      sendOutlay(`excess payment=${id}`, amount, { to: BUYER, assetId, ...options }),

    findings({ view, ...more } = {}) {
      for (const chain of [seller, host]) chain.finalize()
      const shop = describeShop(ownSettings, { payers: [PAYER], registrars: [REGISTRAR], ...more })
      const { violations } = audit({ ...chains, shop, submissions, views: view ? [view] : [] })
      return [...new Set(violations.map(({ kind }) => kind))].sort()
    },
  }
}

/** What a truthful API says of an order that nothing was done about, or that was delivered and confirmed. */
function rowOf({ action, token, assetId, id, opId, amount, price, block, mapped, verdict, closing }) {
  const kind = action === 'DMN_REG' ? 'DomainRegistrationOrder' : 'EnergyOrder'
  const row = { kind, id, token, assetId, opId, amount, from: BUYER, target: TARGET, blockHashSellerChain: block.hash }
  if (!closing) return { ...row, status: 'Processing', refundStatus: 'None' }
  const hashes = { blockHashUnameHostChain: verdict.hash, confirmedBlockHashSellerChain: closing.hash }
  const terms = { price, overpayment: amount - price, validatedAtBlock: mapped }
  return { ...row, ...hashes, ...terms, status: 'Successful', refundStatus: 'None' }
}

module.exports = { BURN, BUYER, PAYER, REGISTRAR, STRANGER, TARGET, handPlayedSeller, rowOf, settings }
