const { encodeAddress } = require('@polkadot/util-crypto')
const { calls } = require('../../lib/sandbox')
const { BUYERS, FUNDS, RIVAL, SUDO, UNIT, account } = require('./accounts')
const { LOOKALIKE, USDC, USDT, inAssetUnits } = require('./assets')
const { attempt } = require('./attempt')
const { hostPrice } = require('./auditor/rules')

const TARGETS = Array.from({ length: 6 }, (_, i) => account(`target ${i}`))
const SPELLINGS = TARGETS.flatMap((id) => [id, encodeAddress(id, 0), encodeAddress(id, 28)])
const BAD_NAMES = ['ab.sub', `${'long'.repeat(16)}.sub`, 'no_good.sub', 'two--dashes.sub', 'nodot', 'a.b.sub', '']
const BAD_AMOUNTS = ['0', '1', '-5', '1.5', 'lots', String(10n ** 30n)]

/** Percent of the price at the factor 0.01. Twins ask 50 or 200, so they disagree about most of these. */
const GENEROSITY = [
  [1, 30n],
  [2, 70n],
  [8, 100n],
  [2, 150n],
  [5, 200n],
]

/** The public. What it sends goes straight into a chain's pool. */
function createBuyers({ seller, host, treasury, random, setup = {} }) {
  const names = ['taken-before.sub']
  const opIds = []
  let count = 0
  host.seedDomain(names[0], TARGETS[0])
  host.reserveWords(['reservedword'])
  seller.addProxy(BUYERS[0], BUYERS[1])

  const freshName = (tld = 'sub') => `${random.pick(['n', 'name', 'Longer-Name'])}-${count}-x.${tld}`
  const offer = (price) => (price * random.weighted(GENEROSITY)) / 10_000n - (random.chance(0.05) ? 1n : 0n)

  function domain(item = freshName()) {
    names.push(item)
    return { action: 'DMN_REG', item, amount: offer(hostPrice(host, 'best', item.split('.')[0]) ?? 100n * UNIT) }
  }

  function energy() {
    const burn = BigInt(random.int(1, 900)) * UNIT + BigInt(random.int(0, 999))
    return { action: 'NRG_GEN', item: String(burn), amount: offer(burn) }
  }

  /** As good an order as before, whose receipt costs far more than most. */
  const padded = (wanted) => ({ ...wanted, item: wanted.item.padStart(900, '0') })
  const either = () => (random.chance(0.5) ? domain() : energy())

  function remarkOf({ protName = 'social_t_0', action, opId = `op-${++count}`, target, item, token = 'DOT' }) {
    opIds.push(opId)
    return [protName, '0.1', '1', action, opId, target ?? random.pick(SPELLINGS), item, token].join('::')
  }

  const allowDeath = () => (seller.codec().hasCall('Balances.transfer') ? 'transfer' : 'transfer_allow_death')
  /** A filter that stops refunds lets buyers through by the other call. */
  function transfer(amount) {
    const usual = !seller.read('filtered')?.includes('Balances.transfer_keep_alive')
    return calls.transfer(treasury, amount, usual ? 'transfer_keep_alive' : allowDeath())
  }

  function pair({ assetId, amount, ...wanted }) {
    const method = assetId && random.pick(['transfer', 'transfer_keep_alive'])
    const payment = assetId ? calls.assetTransfer(assetId, treasury, inAssetUnits(amount), method) : transfer(amount)
    return [payment, calls.remark(remarkOf(wanted))]
  }

  const inAsset = (assetId, token, wanted = either()) => ({ ...wanted, assetId, token })
  const send = (call, from = random.pick(BUYERS)) => seller.submit(from, call)
  const buy = (wanted) => send(calls.batchAll(random.shuffled(pair(wanted))))

  function registerAsRival(name) {
    const bySudo = host.generation === 'old' && host.sudoKey === SUDO
    if (bySudo) host.submit(SUDO, calls.sudo(calls.forceRegisterDomain(RIVAL, name)))
    else host.submit(RIVAL, calls.registerDomain(RIVAL, name))
  }

  /** Someone else registers the name on the host chain, just before or just after its mapped block. */
  function contested() {
    const wanted = domain()
    buy(wanted)
    const at = host.height + random.int(1, 3)
    const stop = host.onHead('best', ({ height }) => height >= at && (stop(), registerAsRival(wanted.item)))
  }

  /** The payment empties the buyer's account, and is too small to open it again. */
  function lastCoins() {
    const buyer = account(`poor buyer ${count}`)
    const deposit = seller.existentialDeposit
    seller.setBalance(buyer, (deposit * 18n) / 10n)
    const remark = calls.remark(remarkOf({ ...either(), token: 'KSM' }))
    send(calls.batchAll([calls.transfer(treasury, (deposit * 9n) / 10n, allowDeath()), remark]), buyer)
  }

  function forgedReceipt() {
    const action = random.pick(['DMN_REG_OK', 'DMN_REG_REFUND_OK'])
    send(calls.remark(remarkOf({ action, opId: opIds.at(-1), item: names.at(-1) })))
  }

  /** It takes all that the buyer has of the asset, which is then too little for a refund under a higher minimum. */
  function lastCents() {
    const buyer = account(`poor buyer ${count}`)
    seller.setBalance(buyer, UNIT)
    seller.setAssetBalance(USDT, buyer, 20_000n)
    send(calls.assetPurchase(USDT, treasury, 15_000n, remarkOf(inAsset(USDT, 'USDT'))), buyer)
  }

  /** The node refuses it while the asset is frozen. */
  function payFeeInAsset() {
    const buyer = random.pick(BUYERS)
    attempt(() => seller.submit(buyer, calls.batchAll(pair(inAsset(USDT, 'USDT'))), { feeAsset: USDT }))
  }

  function deposit() {
    const asset = random.pick(['native', USDT, USDC, LOOKALIKE])
    const [events, phase] = [random.pick(['deposit', 'minted']), random.pick(['Initialization', 'Finalization'])]
    seller.depositByXcm(treasury, asset === 'native' ? 3n * UNIT : inAssetUnits(UNIT), { asset, events, phase })
  }

  const ASSET_KINDS = [
    [24, () => buy(inAsset(USDT, 'USDT'))],
    [3, payFeeInAsset],
    [3, () => buy(inAsset(USDC, 'USDC'))],
    [2, () => buy(inAsset(USDT, random.pick(['DOT', 'USDC'])))],
    [2, () => buy({ ...either(), token: 'USDT' })],
    [2, () => buy(inAsset(LOOKALIKE, 'USDT'))],
    [2, () => send(calls.batchAll([...pair(either()), ...pair(inAsset(random.pick([USDT, LOOKALIKE]), 'USDT'))]))],
    [1, () => buy({ ...inAsset(USDT, 'DOT'), amount: random.pick([UNIT / 10_000n, 6000n * UNIT, 5n * FUNDS]) })],
    [1, lastCents],
    [4, deposit],
    [1, () => send(calls.swap(random.shuffled(['native', USDT]), 10n ** 9n, treasury))],
    [3, () => send(calls.vestedTransfer(treasury, 5n * UNIT))],
  ]

  const KINDS = [
    ...(setup.assets ? ASSET_KINDS : []),
    [26, () => buy(domain())],
    [26, () => buy(energy())],
    [10, () => buy(domain(random.pick(names.slice(-4)).toUpperCase()))],
    [3, contested],
    [3, () => send(calls.batchAll([...pair(either()), ...pair(either())]))],
    [2, () => send(calls.proxy(BUYERS[0], calls.batch(pair(either()))), BUYERS[1])],
    [2, () => buy({ ...either(), token: 'KSM' })],
    [2, () => buy({ ...either(), target: random.pick(['nobody', '0x1234', '']) })],
    [3, () => buy(domain(random.pick([...BAD_NAMES, 'reserved-word.sub'])))],
    [2, () => buy(domain(freshName(random.pick(['polka', 'com']))))],
    [2, () => buy({ ...energy(), item: random.pick(BAD_AMOUNTS) })],
    [1, () => buy({ ...either(), amount: seller.existentialDeposit / 20n })],
    [0.5, () => buy({ ...either(), token: 'KSM', amount: random.pick([6000n * UNIT, 5n * FUNDS]) })],
    [1, lastCoins],
    [1, () => buy(padded(energy()))],
    [2, () => buy({ ...either(), opId: random.pick(opIds) })],
    [1, () => buy({ ...either(), protName: 'another_shop' })],
    [1, () => buy({ ...either(), item: 'zero\0byte.sub' })],
    [1, () => send(transfer(UNIT))],
    [1, () => send(calls.batch(pair({ ...either(), amount: 10_000n * FUNDS }).reverse()))],
    [1, forgedReceipt],
  ]
  return {
    /** Makes one more payment, good or bad. */
    pay: () => random.weighted(KINDS)(),
    /** Makes a bad purchase for more than a payer holds. */
    overpay: () => buy({ ...either(), token: 'KSM', amount: 5n * FUNDS }),
    /** Someone else registers the last good names that were ordered. */
    snatchNames: () =>
      names
        .filter((name) => /^[\w-]+-x\.sub$/.test(name))
        .slice(-2)
        .forEach(registerAsRival),
  }
}

module.exports = { createBuyers }
