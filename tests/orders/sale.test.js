const { Domain } = require('../../lib/model')
const { formatAccount } = require('../../lib/support/account')
const { connectBuyer } = require('../support/buyer')
const { openShop, UNIT } = require('../support/shop')

describe.each([
  { name: 'a host that sells to anyone', network: {} },
  { name: 'an old host, as its sudo key', network: { host: { generation: 'old' } }, priceFactor: '0.1' },
  {
    name: 'an old host, as a proxy, where neither chain has force_batch',
    network: { host: { generation: 'old', forceBatch: false }, seller: { forceBatch: false }, registrar: 'proxy' },
    priceFactor: '0.1',
  },
  {
    name: 'Asset Hub, whose signatures carry an asset and a metadata hash',
    network: { seller: { network: 'asset-hub' } },
  },
])('on $name', ({ network, priceFactor = '0.01' }) => {
  // A long name costs 100 SUB on the new host, and the deposit of 10 SUB on the old one.
  const price = UNIT
  const energyPrice = priceFactor === '0.1' ? 10n * UNIT : UNIT
  let shop, buyer
  beforeAll(async () => {
    shop = await openShop({ network, terms: { priceFactor } })
    buyer = await connectBuyer(shop.network.sellerUrl)
  })
  afterAll(async () => {
    await buyer.close()
    await shop.close()
  })

  async function pay(from, amount, fields) {
    const { opId, text } = shop.remark(fields)
    const before = shop.seller.balance(from.id)
    const paid = await buyer.pay({ from: from.suri, to: shop.accounts.treasury.id, amount, remark: text })
    const order = await shop.ended(opId)
    return { order, paid, spent: before - shop.seller.balance(from.id) - paid.fee }
  }

  test.concurrent('a payment buys the name for its target, and the order tells the story', async () => {
    const { bob, charlie } = shop.accounts
    const { order, paid, spent } = await pay(bob, price + 5n, { item: 'Charlie-Brown.SUB', target: charlie.id })

    expect(shop.host.domainOwner('charlie-brown.sub')).toBe(charlie.id)
    expect(spent).toBe(price + 5n)
    const content = { opId: order.id, target: charlie.id, domainName: 'Charlie-Brown.SUB', token: 'DOT' }
    expect(order).toMatchObject({
      status: 'Successful',
      refundStatus: 'None',
      price,
      overpayment: 5n,
      target: { id: formatAccount(charlie.id, 28) },
      domain: { id: 'charlie-brown.sub' },
      createdAtBlock: paid.height,
      blockHashSellerChain: paid.blockHash,
      purchaseTx: { amount: price + 5n, extrinsicHash: paid.hash },
      confirmationRmrk: { action: 'DMN_REG_OK', content },
      confirmedBlockHashSellerChain: shop.seller.block(order.updatedAtBlock).hash,
      validatedAtHead: false,
      refundTx: null,
    })

    const paidAt = order.createdAtTime.getTime()
    expect(shop.host.block(order.validatedAtBlock).timestamp).toBeGreaterThanOrEqual(paidAt)
    expect(shop.host.block(order.validatedAtBlock - 1).timestamp).toBeLessThan(paidAt)
    const registration = shop.host.block(order.payment.decidedAtBlock)
    expect(registration.hash).toBe(order.blockHashUnameHostChain)
    expect(registration.events.map(({ name }) => name)).toContain('Domains.DomainRegistered')
    expect(
      await shop.db.manager.findOne(Domain, { where: { id: 'charlie-brown.sub' }, relations: ['owner'] }),
    ).toMatchObject({
      owner: order.target,
      createdAtBlock: registration.height,
      createdAt: new Date(registration.timestamp),
    })
  })

  test.concurrent('a payment one planck short is returned in full', async () => {
    const { order, spent } = await pay(shop.accounts.dave, price - 1n, { item: 'one-planck-short.sub' })

    expect(shop.host.domainOwner('one-planck-short.sub')).toBeUndefined()
    expect(spent).toBe(0n)
    expect(order).toMatchObject({
      status: 'Failed',
      refundStatus: 'Fulfilled',
      price,
      errorRegistration: { module: 'Domain', status: 'ErrorRegPaymentAmountInsufficient' },
      refundTx: { amount: price - 1n },
      refundRmrk: { action: 'DMN_REG_REFUND_OK' },
      refundBlockHashSellerChain: shop.seller.block(order.updatedAtBlock).hash,
      blockHashUnameHostChain: null,
    })
  })

  test.concurrent('a payment buys energy', async () => {
    const { eve, ferdie } = shop.accounts
    const { order, spent } = await pay(eve, energyPrice, {
      action: 'NRG_GEN',
      item: String(100n * UNIT),
      target: ferdie.address,
    })

    expect(shop.host.energy(ferdie.id)).toBe(100n * UNIT)
    expect(spent).toBe(energyPrice)
    expect(order).toMatchObject({
      status: 'Successful',
      price: energyPrice,
      energyAmount: 100n * UNIT,
      confirmationRmrk: { action: 'NRG_GEN_OK', content: { energyAmount: String(100n * UNIT) } },
    })
  })
})
