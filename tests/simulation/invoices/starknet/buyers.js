const { STARKNET_TOKENS, starknetAddress, transferEvent } = require('../../../../lib/sandbox/starknet')

const LOOKALIKE = starknetAddress('a token that is not ours')
const STRANGER = starknetAddress('stranger')

/** Those who pay on Starknet, well or badly. `payHere` pays some percent of a price on the seller chain. */
function createStarknetBuyers({ random, starknet, setup }, shop, { soon, afterExpiry, payHere }) {
  const { chain } = starknet
  const { address, tokens } = setup.starknet.settings
  const anyLayout = () => random.pick(['keyed', 'legacy'])
  const eventOf = ({ contract, amount, to = address, from }) =>
    transferEvent({ contract, amount, from, to, layout: anyLayout() })
  const send = (transfer, options) => chain.submit([eventOf(transfer)], { fromL1: random.chance(0.1), ...options })
  const anyOffer = ({ offers }) => random.pick(offers)
  const exactly =
    (invoice, offer = anyOffer(invoice)) =>
    () =>
      send(offer)

  /** No invoice may ask for one of these amounts: see `drawSuffix`. */
  function inexact({ contract, amount, price, decimals }) {
    const near = decimals > 6 ? [amount - 1n, amount + 1n] : [amount - 10_000n, amount + 10_000n]
    return { contract, amount: random.pick([...near, price, price, price / 2n, 3n * price]) }
  }

  /** The operator may then find whose it is. */
  const amiss = (invoice, transfer) => () => {
    const hash = send(transfer)
    if (random.chance(0.7)) soon(() => shop.starknet.assign(invoice, `${hash}-0`), 14, 3)
  }

  /** An exchange takes a round fee out of the amount: if it can, the one that leaves a cheaper invoice's price. */
  function lessFee(invoice) {
    const { contract, amount, price, decimals } = anyOffer(invoice)
    const unit = 10n ** BigInt(decimals - 2)
    const others = shop.made.flatMap(({ offers }) => offers.filter((each) => each.contract === contract))
    const fees = others.map((each) => price - each.price).filter((fee) => fee > 0n && fee % unit === 0n)
    const fee = fees.at(-1) ?? 10n ** BigInt(String(price).length - 2)
    shop.note('happened', { what: 'Starknet: less a round fee' })
    soon(amiss(invoice, { contract, amount: amount - fee }))
  }

  function repeated(invoice) {
    const offer = anyOffer(invoice)
    soon(exactly(invoice, offer))
    soon(amiss(invoice, offer), 8)
  }

  function anothersAmount(invoice) {
    const other = random.pick(shop.made.filter((each) => each !== invoice && each.offers.length > 0))
    if (!other) return
    shop.note('happened', { what: 'Starknet: another invoice’s amount' })
    soon(amiss(invoice, anyOffer(other)))
  }

  /** One transaction, as an exchange sends it. */
  function batched(invoice) {
    const invoices = [invoice, ...shop.made.filter(({ offers }) => offers.length > 0).slice(-3)]
    const transfers = [...invoices.map(anyOffer), { ...anyOffer(invoice), to: STRANGER }]
    soon(() => chain.submit(random.shuffled(transfers).map(eventOf)))
  }

  function onBothChains(invoice) {
    const [first, second] = random.shuffled([exactly(invoice), payHere(invoice, random.pick([40, 100, 100]))])
    soon(first)
    random.chance(0.5) ? soon(second, 8) : afterExpiry(invoice, second)
  }

  function halfOnEach(invoice) {
    const { contract, price } = anyOffer(invoice)
    soon(payHere(invoice, 60))
    soon(amiss(invoice, { contract, amount: price / 2n }))
  }

  const STORIES = [
    [6, (invoice) => soon(exactly(invoice))],
    [3, (invoice) => soon(amiss(invoice, inexact(anyOffer(invoice))))],
    [3, lessFee],
    [3, repeated],
    [2, (invoice) => invoice.offers.forEach((offer) => soon(exactly(invoice, offer), 8))],
    [2, anothersAmount],
    [2, (invoice) => afterExpiry(invoice, amiss(invoice, anyOffer(invoice)))],
    [2, batched],
    [4, onBothChains],
    [2, halfOnEach],
  ]

  function fee({ offers }) {
    const offer = offers.find(({ contract }) => contract === STARKNET_TOKENS.STRK.contract)
    chain.submit([], { fee: offer?.amount })
  }

  /** Each has an invoice's exact amount, or is about its token, and pays nothing. */
  const NO_PAYMENTS = [
    [3, (invoice) => send({ ...anyOffer(invoice), contract: LOOKALIKE })],
    [3, (invoice) => send(anyOffer(invoice), { reverted: true })],
    [2, (invoice) => send({ ...anyOffer(invoice), to: STRANGER })],
    [1, (invoice) => send({ ...anyOffer(invoice), from: address, to: random.pick([address, STRANGER]) })],
    [1, (invoice) => send({ ...anyOffer(invoice), amount: 0n })],
    [setup.starknet.isSequencer ? 6 : 0, fee],
    // More than the source takes as a sample.
    [0.5, (invoice) => chain.strangers(70, { ...anyOffer(invoice), layout: anyLayout() })],
  ]

  return {
    payExactly: (invoice) => exactly(invoice)(),

    /** Returns whether the invoice's buyer has chosen Starknet. */
    consider(invoice) {
      while (random.chance(0.3)) {
        const dust = { contract: random.pick(tokens).contract, amount: BigInt(random.int(1, 999)), from: STRANGER }
        soon(amiss(invoice, dust), 10)
      }
      if (invoice.offers.length === 0) return false
      while (random.chance(0.3)) soon(() => random.weighted(NO_PAYMENTS)(invoice))
      if (random.chance(0.2)) soon(() => shop.starknet.assignAgain(invoice), 14, 3)
      if (invoice.terms.tokens.length > 0 && random.chance(0.5)) return false
      random.weighted(STORIES)(invoice)
      if (random.chance(0.5)) soon(() => shop.starknet.nameRefundAddress(invoice, STRANGER), 10)
      return true
    },
  }
}

module.exports = { createStarknetBuyers }
