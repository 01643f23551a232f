const { createSellerChain } = require('../../lib/sandbox')
const { STARKNET_TOKENS, StarknetChain, starknetAddress } = require('../../lib/sandbox/starknet')
const { testSettings } = require('../support/settings')
const { TREASURY, UNIT, account } = require('./accounts')
const { describeShop } = require('./auditor')
const { auditInvoices } = require('./auditor/invoices')
const { addressesAt } = require('./auditor/invoices/facts')

const PAYER = account('payer')
const MERCHANT = starknetAddress('merchant')
const { USDC, STRK } = STARKNET_TOKENS
/** Twenty dollars in USDC, and what the two invoices ask for. */
const PRICE = 20_000_000n
const ASKED = { a: PRICE + 17n, b: PRICE + 42n }
const brief = describeShop(testSettings({ seller: { treasury: TREASURY } }), {
  payers: [PAYER],
  dollars: { DOT: '4', USD: '1', USDC: '1', STRK: '0.25' },
  perSecond: 1,
  starknet: { address: MERCHANT, tokens: [USDC, STRK], finality: 'l1' },
})

/** Invoices `a` and `b` of a seller that is played by hand, so that its books can say what the product's never would. */
async function handPlayedShop(asked = ASKED) {
  let now = 0
  const clock = { now: () => now }
  const seller = await createSellerChain({ network: 'polkadot', balances: {}, finalityLag: 0, clock })
  const starknet = new StarknetChain({ clock, sequencer: MERCHANT })
  const [journal, paid] = [[], new Map()]

  function note(kind, id, entry) {
    const [latest, final] = [starknet.head, starknet.blocks[starknet.l1Height]].map(
      (block) => 1000 * (block?.timestamp ?? 0),
    )
    journal.push({ kind, id, ...entry, final: seller.finalizedHeight, times: { latest, final }, sent: 0 })
  }

  const terms = { amount: '20', currency: 'USD', tolerance: '0', tokens: ['DOT'], createdAt: 0, expiresAt: 60_000 }
  note('step')
  for (const [i, id] of ['a', 'b'].entries()) {
    const offers = [{ contract: USDC.contract, amount: asked[id], to: MERCHANT }]
    note('created', id, { name: id, address: addressesAt(PAYER, 0, 1)[i], terms, asks: { DOT: 5n * UNIT }, offers })
  }

  /** An invoice that the API shows with these transfers, all of which it calls final and the shop's. */
  function shownWith(ids = []) {
    const payments = ids.map((id) => ({ id, amount: paid.get(id), final: true }))
    const earned = payments.reduce((sum, { amount }) => sum + amount, 0n)
    const books = { payments, accounts: [{ contract: USDC.contract, earned, owed: 0n }] }
    const status = ids.length > 0 ? 'Settled' : 'New'
    return { status, additionalStatus: 'None', payments: [], returns: [], takings: [], holds: [], starknet: books }
  }

  return {
    starknet,
    note,
    /** Returns the transfer's id. */
    pay(amount, { onL1 = true, ...options } = {}) {
      const id = `${starknet.transfer({ contract: USDC.contract, to: MERCHANT, amount, ...options })}-0`
      now += 1000
      starknet.produceBlock()
      if (onL1) starknet.acceptOnL1()
      paid.set(id, amount)
      return id
    },
    /** `counted` has the transfers that the API shows for each invoice, and `listed` is the operator's `[transfer, invoice]`s. */
    findings({ counted, listed } = {}) {
      const view = counted && new Map(['a', 'b'].map((id) => [id, shownWith(counted[id])]))
      const listing = listed?.map(([id, invoiceId]) => ({ id, invoiceId, amount: paid.get(id), final: true }))
      const { violations } = auditInvoices({ seller, starknet, shop: brief, journal, view, listing })
      return [...new Set(violations.map(({ kind }) => kind))].sort()
    },
  }
}

const SETTLED = { status: 'Settled', additionalStatus: 'None' }
const settling = (id) => ({
  event: { type: 'InvoicePaymentSettled', paymentMethodId: 'USDC-STARKNET', payment: { id } },
})

test('an honest seller gives no finding, for an exact transfer, an assigned one and a stray', async () => {
  const { note, pay, findings } = await handPlayedShop()
  const [exact, round, stray] = [pay(ASKED.a, { layout: 'legacy' }), pay(PRICE), pay(ASKED.a)]
  note('assigned', 'b', { transfer: round })
  note('heard', 'a', settling(exact))
  for (const id of ['a', 'b']) note('seen', id, SETTLED)
  expect(findings({ counted: { a: [exact], b: [round] }, listed: [[exact, 'a'], [round, 'b'], [stray]] })).toEqual([])
})

const NOTHING_PAID = ['no-such-payment', 'wrong-payments', 'wrong-status']

/** Each returns the kinds that must be found, and then what the seller shows, if that matters. */
const PLANTED = {
  'an invoice settled with the amount of another'({ pay }) {
    return [['anothers-money', 'wrong-payments', 'wrong-status'], { counted: { a: [pay(ASKED.b)] } }]
  },
  'the same, when it was shown for a moment and then put right'({ note, pay }) {
    const transfer = pay(ASKED.b)
    note('seen', 'a', SETTLED)
    return [['untrue-status'], { counted: { b: [transfer] } }]
  },
  'the same, when only a webhook told of it'({ note, pay }) {
    note('heard', 'a', settling(pay(ASKED.b)))
    return [['anothers-money']]
  },
  'one transfer that settles two invoices'({ pay }) {
    const transfer = pay(ASKED.a)
    return [['anothers-money', 'wrong-payments', 'wrong-status'], { counted: { a: [transfer], b: [transfer] } }]
  },
  'one transfer that an invoice counts twice'({ pay }) {
    const transfer = pay(ASKED.a)
    return [['counted-twice', 'wrong-payments', 'wrong-view'], { counted: { a: [transfer, transfer] } }]
  },
  'one transfer that a shop hears of twice'({ note, pay }) {
    const event = settling(pay(ASKED.a))
    for (let i = 0; i < 2; i++) note('heard', 'a', event)
    return [['event-twice']]
  },
  'a transfer that is assigned though it has paid an invoice'({ note, pay }) {
    note('assigned', 'b', { transfer: pay(ASKED.a) })
    return [['counted-twice']]
  },
  'a transfer that is assigned twice'({ note, pay }) {
    const transfer = pay(PRICE)
    for (const id of ['a', 'b']) note('assigned', id, { transfer })
    return [['counted-twice']]
  },
  'a second transfer of the exact amount that counts unasked'({ pay }) {
    return [['anothers-money', 'wrong-payments', 'wrong-view'], { counted: { a: [pay(ASKED.a), pay(ASKED.a)] } }]
  },
  'Settled before L1 has the transfer'({ note, pay }) {
    pay(ASKED.a, { onL1: false })
    note('seen', 'a', SETTLED)
    return [['untrue-status']]
  },
  'a transfer that a reorg has taken away'({ starknet, pay }) {
    const transfer = pay(ASKED.a, { onL1: false })
    starknet.reorg(1)
    return [NOTHING_PAID, { counted: { a: [transfer] } }]
  },
  'a reverted transaction'({ pay }) {
    return [NOTHING_PAID, { counted: { a: [pay(ASKED.a, { reverted: true })] } }]
  },
  'a transfer in another contract'({ pay }) {
    return [NOTHING_PAID, { counted: { a: [pay(ASKED.a, { contract: starknetAddress('lookalike') })] } }]
  },
  'a fee in the list of transfers'({ pay }) {
    return [['wrong-listing'], { listed: [[pay(1n, { to: starknetAddress('stranger'), fee: 1n })]] }]
  },
  'a transfer that is listed twice'({ pay }) {
    const row = [pay(ASKED.a), 'a']
    return [['wrong-listing'], { listed: [row, row] }]
  },
  'a transfer that is not listed'({ pay }) {
    pay(PRICE)
    return [['wrong-listing'], { listed: [] }]
  },
}

test.each(Object.keys(PLANTED))('it finds %s', async (name) => {
  const shop = await handPlayedShop()
  const [kinds, shown] = PLANTED[name](shop)
  expect(shop.findings(shown)).toEqual(kinds)
})

test.each([
  ['two invoices that ask for one amount', ASKED.a, 'amount-reused'],
  ['two amounts that are a round fee apart', ASKED.a + 10_000n, ['amount-near', 'wrong-price']],
  ['an amount with no suffix', PRICE, 'wrong-price'],
  ['a suffix of a whole cent', PRICE + 10_000n, 'wrong-price'],
])('it finds %s', async (_name, b, kind) => {
  expect((await handPlayedShop({ ...ASKED, b })).findings()).toEqual([kind].flat())
})
