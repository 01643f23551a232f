const { calls } = require('../../../lib/sandbox')
const { BUYERS, FUNDS, HEIR, UNIT, account } = require('../accounts')
const { LOOKALIKE } = require('../assets')
const { attempt } = require('../attempt')
const { minimumOf } = require('../auditor/tokens')
const { createStarknetBuyers } = require('./starknet/buyers')

/** An asset that makes the chain keep the existential deposit wherever it is. */
const PIN = 777
const STRANGER = BUYERS[0]

const PRICES = [
  [6, ['20', 'USD']],
  [4, ['12.34', 'USD']],
  [3, ['3', 'DOT']],
  [2, ['7.000001', 'USDT']],
  [1, ['7', 'USD']],
  [1, ['0.07', 'USD']],
]

/** The shop's staff, its buyers and strangers. Each invoice gets a story, which unfolds over the following steps. */
function createPeople(world, shop) {
  const { random, seller, setup, clock } = world
  const { tokens } = world.shop()
  const isHub = Boolean(setup.assets)
  const paidInto = new Set()
  let agenda = []
  if (isHub) {
    seller.createAsset(PIN, { sufficient: false })
    seller.setAssetBalance(PIN, STRANGER, FUNDS)
  }

  const at = (time, act) => agenda.push({ time, act })
  const soon = (act, slots = 4, least = 0) => at(clock.now() + random.int(least, slots) * 6000, act)
  const afterExpiry = ({ terms }, act) => at(terms.expiresAt + random.int(0, 12) * 6000, act)
  const tokenNamed = (name) => tokens.find((token) => token.name === name)
  const anyMethod = ({ terms }) => tokenNamed(random.pick(terms.tokens))
  const sliverOf = ({ assetId }) => minimumOf(seller, assetId) / BigInt(random.pick([2, 3, 1000]))
  const share = ({ asks }, { name }, percent) => (asks[name] * BigInt(percent)) / 100n

  /** With a `tip` it gets into its block before the payer's transaction. */
  function send({ address }, { assetId }, amount, tip = 0n) {
    paidInto.add(address)
    if (isHub && random.chance(0.15)) {
      const [events, phase] = [random.pick(['deposit', 'minted']), random.pick(['Initialization', 'Finalization'])]
      return seller.depositByXcm(address, amount, { asset: assetId ?? 'native', events, phase })
    }
    const call = assetId ? calls.assetTransfer(assetId, address, amount) : calls.transfer(address, amount)
    return attempt(() => seller.submit(random.pick(BUYERS), call, { tip }))
  }

  /** Pays some percent of the price, and `more` units, in a token that it takes. */
  function paying(invoice, percent, more = () => 0n, token = anyMethod(invoice)) {
    return () => send(invoice, token, share(invoice, token, percent) + more(token))
  }

  function split(invoice, token) {
    const first = random.pick([10, 50, 99])
    soon(paying(invoice, first, undefined, token))
    soon(paying(invoice, 100 - first, () => BigInt(random.pick([0, 1, 1, 2])), token))
  }

  /** They may add up to too little or too much, and the last may be late. */
  function instalments(invoice) {
    const count = random.int(4, 16)
    for (let left = count + random.int(-1, 2); left > 0; left--) soon(paying(invoice, Math.ceil(100 / count)), 8)
  }

  function shortThenLate(invoice) {
    soon(paying(invoice, 40))
    afterExpiry(invoice, paying(invoice, random.pick([20, 61, 100])))
  }

  function twice(invoice) {
    soon(paying(invoice, 100))
    soon(paying(invoice, random.pick([5, 100])), 12)
  }

  /** The last payment leaves the shop only a sliver of its token. */
  function nearlyThenMore(invoice) {
    soon(
      paying(invoice, 100, (token) => -sliverOf(token)),
      0,
    )
    at(clock.now() + 6000, paying(invoice, 30))
  }

  const STORIES = [
    [6, (invoice) => soon(paying(invoice, 100))],
    [1, () => {}],
    [3, (invoice) => soon(paying(invoice, random.pick([30, 90])))],
    [1, (invoice) => soon(paying(invoice, 100, () => -1n))],
    [3, (invoice) => soon(paying(invoice, 100 - Number(invoice.terms.tolerance), () => BigInt(random.int(-1, 1))))],
    [2, (invoice) => split(invoice, anyMethod(invoice))],
    [3, (invoice) => split(invoice)],
    [4, (invoice) => afterExpiry(invoice, paying(invoice, random.pick([100, 130])))],
    [1, (invoice) => at(invoice.terms.expiresAt - 6000, paying(invoice, 100))],
    [8, instalments],
    [4, shortThenLate],
    [4, (invoice) => soon(paying(invoice, random.pick([110, 300, 900])))],
    [2, (invoice) => soon(paying(invoice, 100, sliverOf))],
    [2, twice],
    [2, nearlyThenMore],
  ]

  const starknet = world.starknet && createStarknetBuyers(world, shop, { soon, afterExpiry, payHere: paying })

  const byStranger = (call) => attempt(() => seller.submit(STRANGER, call))
  const anyToken = (invoice, amountOf, token = random.pick(tokens)) => send(invoice, token, amountOf(token))
  const MISCHIEF = [
    [3, (invoice) => anyToken(invoice, sliverOf)],
    [3, (invoice) => anyToken(invoice, ({ assetId }) => 150n * minimumOf(seller, assetId))],
    [2, ({ address }) => byStranger(calls.vestedTransfer(address, 5n * UNIT))],
    [isHub ? 3 : 0, ({ address }) => byStranger(calls.assetTransfer(PIN, address, UNIT))],
    [isHub ? 1 : 0, ({ address }) => byStranger(calls.assetTransfer(LOOKALIKE, address, 20_000_000n))],
    [2, () => anyToken({ address: world.treasury }, ({ assetId }) => 2000n * minimumOf(seller, assetId))],
  ]

  async function refundAfterSale(invoice) {
    const refs = await shop.askForRefund(invoice, random.pick(['0', '50', '80']))
    if (refs.length > 0 && random.chance(0.8)) soon(() => shop.approve(invoice, refs), 2)
  }

  async function sell() {
    const [amount, currency] = random.weighted(isHub ? PRICES : PRICES.slice(0, 3))
    const invoice = await shop.create({
      amount,
      currency,
      minutes: random.pick([0.25, 0.5, 0.5, 1, 60]),
      monitoringMinutes: random.pick([undefined, undefined, 0.5]),
      tolerance: random.pick(['0', '0', '1', '5']),
      paymentMethods: random.chance(0.25) ? [`${random.pick(tokens).name}-CHAIN`] : undefined,
    })
    if (!invoice) return
    if (!starknet?.consider(invoice)) random.weighted(STORIES)(invoice)
    while (random.chance(0.3)) soon(() => random.weighted(MISCHIEF)(invoice), 6)

    const receiver = random.chance(0.3) ? account(`wallet ${shop.made.length}`) : random.pick(BUYERS)
    if (random.chance(0.8)) soon(() => shop.nameRefundAddress(invoice, receiver), random.pick([0, 0, 20]))
    while (random.chance(0.3)) soon(() => shop.approveReturn(invoice), 16, 3)
    if (random.chance(0.08)) soon(() => shop.changeRefundAddress(invoice, HEIR), 16)
    for (let odds = 0.25; random.chance(odds); odds = 0.5) {
      soon(() => shop.mark(invoice, random.pick(['Settled', 'Invalid'])), 12)
    }
    while (random.chance(0.25)) at(clock.now() + random.int(5, 12) * 6000, () => refundAfterSale(invoice))
  }

  /** Pays into addresses whose sweep or refund is in the pool. */
  function ambush() {
    const pool = seller.pending().filter(({ signer }) => signer === world.signerOn('seller'))
    const isInPool = ({ address }) => pool.some(({ bytes }) => bytes.includes(Buffer.from(address).toString('hex')))
    for (const invoice of shop.made.filter(isInPool)) {
      if (!random.chance(0.15)) continue
      const token = anyMethod(invoice)
      send(invoice, token, random.pick([sliverOf(token), share(invoice, token, 25)]), UNIT)
    }
  }

  /** Takes up an invoice that has expired unpaid, at its old rate. */
  function payAbandoned() {
    const invoice = shop.made.findLast(
      ({ terms, address }) => terms.expiresAt < clock.now() && terms.tokens.includes('DOT') && !paidInto.has(address),
    )
    if (invoice) paying(invoice, 100, undefined, tokenNamed('DOT'))()
  }

  /** Does what is due by a time, and what follows from that. */
  async function act(until = clock.now()) {
    for (let next; (next = agenda.find(({ time }) => time <= until)); await next.act()) {
      agenda = agenda.filter((each) => each !== next)
    }
  }

  const payInFull = (invoice) => paying(invoice, 100)()
  return { sell, ambush, act, payAbandoned, payInFull, payOnStarknet: starknet?.payExactly }
}

module.exports = { createPeople }
