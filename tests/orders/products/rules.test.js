const { devAccount } = require('../../../lib/sandbox')
const { formatAccount, parseAccount } = require('../../../lib/support/account')
const { connectBuyer } = require('../../support/buyer')
const { accountNamed, openShop, UNIT } = require('../../support/shop')

const [OWNER, OF_99, OF_100] = ['owner', '99', '100'].map(accountNamed)
const energy = (amount) => ({ action: 'NRG_GEN', item: String(amount) })
const MOST_ENERGY = 1000n * UNIT

/** Pays for every case through @polkadot/api, each from an account of its own, and checks both chains. */
function describeCases(name, { prepare, ...options }, cases) {
  describe(name, () => {
    let shop, buyer
    const results = new Map()

    beforeAll(async () => {
      shop = await openShop({ refunds: { min: 1n }, ...options })
      const { host, seller, accounts } = shop
      host.seedDomain('already-taken.sub', OWNER)
      host.reserveWords(['polkadot'])
      for (let i = 0; i < 99; i++) host.seedDomain(`first-owner-${i}.sub`, OF_99)
      for (let i = 0; i < 100; i++) host.seedDomain(`second-owner-${i}.sub`, OF_100)
      prepare?.(shop)
      buyer = await connectBuyer(shop.network.sellerUrl)

      const purchases = cases.map(([title, { amount = UNIT, ...fields }], i) => {
        const from = devAccount(`//Bob//${i}`)
        seller.setBalance(from.id, 1000n * UNIT)
        return { title, from, amount, remark: shop.remark({ target: accountNamed(title), ...fields }) }
      })
      await shop.outlast(1)
      await Promise.all(
        purchases.map(async ({ title, from, amount, remark }) => {
          const { fee } = await buyer.pay({ from: from.suri, to: accounts.treasury.id, amount, remark: remark.text })
          const order = await shop.ended(remark.opId)
          results.set(title, { order, remark, amount, spent: 1000n * UNIT - fee - seller.balance(from.id) })
        }),
      )
    })
    afterAll(async () => {
      await buyer.close()
      await shop.close()
    })

    const holds = ({ action, item }, account) =>
      action === 'DMN_REG' ? shop.host.domainOwner(item) === account : shop.host.energy(account) > 0n

    test.each(cases.filter(([, , error]) => !error))('%s is delivered', (title) => {
      const { order, remark, amount, spent } = results.get(title)
      expect(order).toMatchObject({ status: 'Successful', refundStatus: 'None', errorRegistration: undefined })
      expect(spent).toBe(amount)
      expect(holds(remark, parseAccount(remark.target))).toBe(true)
    })

    test.each(cases.filter(([, , error]) => error))('%s is refunded', (title, _fields, status) => {
      const { order, remark, spent } = results.get(title)
      expect(order).toMatchObject({ status: 'Failed', refundStatus: 'Fulfilled', errorRegistration: { status } })
      expect(order.errorRegistration.reason).toMatch(/^[A-Z].* .*\.$/)
      expect(spent).toBe(0n)
      expect(holds(remark, accountNamed(title))).toBe(false)
    })
  })
}

const shared = [
  ['the exact price', {}],
  ['another token', { token: 'KSM' }, 'ErrorRegPaymentTokenInvalid'],
  ['the price less one planck', { amount: UNIT - 1n }, 'ErrorRegPaymentAmountInsufficient'],
  ['a target in another network’s format', { target: formatAccount(accountNamed('kusama'), 2) }],
  ['a target that is no account', { target: 'nobody' }, 'ErrorRegInvalidTarget'],
  ['a target of 20 bytes', { target: `0x${'12'.repeat(20)}` }, 'ErrorRegInvalidTarget'],
  ['a name that its target owns', { item: 'already-taken.sub', target: OWNER }, 'ErrorRegAlreadyOwnedByTarget'],
  ['a taken name, in capitals', { item: 'ALREADY-Taken.sub' }, 'ErrorRegUnavailable'],
  ['an unsupported ending', { item: 'some-name.com' }, 'ErrorRegForbiddenTld'],
  ['a name with no ending', { item: 'some-name', amount: 1n }, 'ErrorRegForbiddenTld'],
  ['an empty name', { item: '' }, 'ErrorRegForbiddenTld'],
  ['a name of 63 characters', { item: `${'a'.repeat(59)}.sub` }],
  ['a name of 64 characters', { item: `${'a'.repeat(60)}.sub` }, 'ErrorRegMaxLengthInvalid'],
  ['an account’s hundredth name', { target: OF_99 }],
  ['an account’s hundred and first name', { target: OF_100 }, 'ErrorRegMaxRegisteredDomainsLimit'],
  ['a name with two hyphens in a row', { item: 'some--name.sub' }, 'ErrorRegInvalidName'],
  ['a name that starts with a hyphen', { item: '-somename.sub' }, 'ErrorRegInvalidName'],
  ['a subdomain', { item: 'some.other-name.sub' }, 'ErrorRegInvalidName'],
  ['a name with a Kelvin sign for a k', { item: '\u212Aelvin-sign.sub' }, 'ErrorRegInvalidName'],
  ['a reserved word, with a hyphen in it', { item: 'polka-dot.sub' }, 'ErrorRegReserved'],
  [
    'a purchase that breaks every rule',
    { token: 'KSM', amount: 1n, target: '', item: 'a.b' },
    'ErrorRegPaymentTokenInvalid',
  ],
  ['too little for a taken name', { item: 'already-taken.sub', amount: 1n }, 'ErrorRegPaymentAmountInsufficient'],
]

describeCases('on a host with a price table', {}, [
  ...shared,
  ['a name under the second ending', { item: 'some-name.polka' }],
  ['the shortest label, at its price', { item: 'abcd.sub', amount: 100n * UNIT }],
  [
    'the shortest label, one planck short',
    { item: 'abce.sub', amount: 100n * UNIT - 1n },
    'ErrorRegPaymentAmountInsufficient',
  ],
  ['a label one shorter, which has no price', { item: 'abc.sub', amount: 1n }, 'ErrorRegMinLengthInvalid'],
  ['the most energy, at its price', { ...energy(MOST_ENERGY), amount: 10n * UNIT }],
  [
    'the most energy, one planck short',
    { ...energy(MOST_ENERGY), amount: 10n * UNIT - 1n },
    'ErrorNrgPaymentAmountInsufficient',
  ],
  ['more than the most energy', { ...energy(MOST_ENERGY + 1n), amount: 11n * UNIT }, 'ErrorNrgAmountTooLarge'],
  ['the least energy', energy(UNIT / 100n)],
  ['less than the least energy', energy(UNIT / 100n - 1n), 'ErrorNrgAmountTooSmall'],
  ['energy of 800 digits', energy('9'.repeat(800)), 'ErrorNrgAmountTooLarge'],
  ['energy in another token', { ...energy(UNIT), token: 'KSM' }, 'ErrorNrgPaymentTokenInvalid'],
  ['energy for no account', { ...energy(UNIT), target: 'nobody' }, 'ErrorNrgInvalidTarget'],
  ...['0', '-5', '1.5', '1e10', '0x10', ''].map((text) => [
    `energy of "${text}"`,
    energy(text),
    'ErrorNrgAmountInvalid',
  ]),
])

describeCases(
  'on an old host, which lists its endings and has no energy',
  {
    network: { host: { generation: 'old', energy: false } },
    terms: { priceFactor: '0.1' },
    prepare: ({ host }) => host.supportTlds(['sub']),
  },
  [
    ...shared,
    ['an ending that only our own list has', { item: 'some-name.polka' }, 'ErrorRegForbiddenTld'],
    ['the shortest label', { item: 'abcdef.sub' }],
    ['a label one shorter, which has no price', { item: 'abcde.sub', amount: 1n }, 'ErrorRegMinLengthInvalid'],
    ['energy', energy(UNIT), 'ErrorNrgUnavailable'],
  ],
)

describeCases('with a minimum of our own', { terms: { energy: { min: 5n * UNIT } } }, [
  ['the least energy', energy(5n * UNIT)],
  ['less than the least energy', energy(5n * UNIT - 1n), 'ErrorNrgAmountTooSmall'],
])

describeCases('with energy turned off', { terms: { energy: { enabled: false } } }, [
  ['a name', {}],
  ['energy', energy(UNIT), 'ErrorNrgUnavailable'],
])
