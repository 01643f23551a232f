const { Keyring } = require('@polkadot/api')
const { readHeartbeat } = require('../../lib/db/heartbeat')
const { formatRemark } = require('../../lib/remark/remark')
const { HOST_SPEC, SELLER_SPEC } = require('../support/chopsticks')
const { deploy, UNIT } = require('../support/shop')
const { FUNDS, LOCAL_CHAIN, startRealNetwork } = require('./network')

// A name costs the deposit of 10 SUB, so at this factor 10 SUB of either product costs one UNIT.
const SETTINGS = {
  terms: { priceFactor: '0.1' },
  seller: { name: LOCAL_CHAIN, token: undefined, tokenDecimals: undefined, ss58Prefix: undefined },
}
/** The same on Rococo's Asset Hub and on Kusama's. */
const DEPOSIT = 3_333_333n

/** By buyer, which is also the opId and the target. */
const PURCHASES = {
  dusty: { action: 'DMN_REG', item: 'paid-in-dust.sub', amount: DEPOSIT - 1n },
  owner: { action: 'DMN_REG', item: 'Real-Runtime.sub', amount: UNIT },
  short: { action: 'DMN_REG', item: 'one-planck-short.sub', amount: UNIT - 1n },
  // Our rules allow this TLD, and the old pallet does not.
  refused: { action: 'DMN_REG', item: 'not-on-this-host.polka', amount: UNIT },
  energetic: { action: 'NRG_GEN', item: `${10n * UNIT}`, amount: UNIT },
  weak: { action: 'NRG_GEN', item: '1', amount: UNIT },
}
const BUYERS = Object.keys(PURCHASES)

const byBuyer = async (read) => Object.fromEntries(await Promise.all(BUYERS.map(async (id) => [id, await read(id)])))
const allEnded = (orders) =>
  Object.values(orders).every((order) => order?.confirmationRmrk || order?.refundRmrk || order?.errorRefund)

function scenarios(options) {
  const { token, tooSmall } = options.modernSeller
    ? { token: 'KSM', tooSmall: 'Token.BelowMinimum' }
    : { token: 'ROC', tooSmall: 'Balances.ExistentialDeposit' }
  let network, seller, host, accounts, shop, afterPaying, orders

  /** All in one block, so that they are settled in the same batches. */
  async function payAll() {
    const { balances, system, utility } = seller.api.tx
    const send = (id, call, nonce) =>
      call.signAndSend(new Keyring({ type: 'sr25519' }).createFromUri(accounts[id].suri), { nonce, era: 0 })
    for (const [opId, { amount, ...fields }] of Object.entries(PURCHASES)) {
      const target = accounts[opId].address
      const remark = formatRemark({ ...shop.settings.protocol, version: '0.1', token, opId, target, ...fields })
      const transfer = balances.transferKeepAlive(accounts.treasury.id, amount)
      await send(opId, utility.batchAll([transfer, system.remark(remark)]), 0)
    }
    await send('dusty', balances.transferAll(accounts.sudo.id, false), 1)
    return network.step()
  }

  const settled = () =>
    network.advance('every order to end', async () => {
      const found = await byBuyer(shop.order)
      if (allEnded(found)) return found
      const states = Object.values(found).map((order) => `${order?.payment.state}/${order?.payment.holdReason}`)
      throw new Error(`they are ${states}; problems: ${await shop.problems()}`)
    })
  const returned = async (id) => (await seller.balance(accounts[id].id)) - afterPaying[id]

  beforeAll(async () => {
    network = await startRealNetwork(options)
    ;({ seller, host, accounts } = network)
    await network.step()
    shop = await deploy(network, SETTINGS)
    const paidIn = await seller.api.at((await payAll()).hash)
    afterPaying = await byBuyer(async (id) => (await paidIn.query.system.account(accounts[id].id)).data.free.toBigInt())
    orders = await settled()
  }, 600_000)

  afterAll(async () => {
    await shop?.stop()
    await network?.stop()
  })

  test('a domain is delivered, and the treasury holds every payment', async () => {
    expect(orders.owner).toMatchObject({
      status: 'Successful',
      price: UNIT,
      confirmationRmrk: { action: 'DMN_REG_OK' },
    })
    expect(await host.domainOwner('real-runtime.sub')).toBe(accounts.owner.id)
    expect(await returned('owner')).toBe(0n)
    const paid = Object.values(PURCHASES).reduce((sum, { amount }) => sum + amount, 0n)
    expect(await seller.balance(accounts.treasury.id)).toBe(FUNDS + paid)
  })

  test('a payment one planck short is refunded by a rule', async () => {
    expect(orders.short).toMatchObject({
      status: 'Failed',
      refundStatus: 'Fulfilled',
      errorRegistration: { status: 'ErrorRegPaymentAmountInsufficient' },
    })
    expect(await host.domainOwner(PURCHASES.short.item)).toBeUndefined()
    expect(await returned('short')).toBe(UNIT - 1n)
  })

  test("a registration refused inside sudo is refunded with the pallet's error", async () => {
    expect(orders.refused).toMatchObject({
      refundStatus: 'Fulfilled',
      errorRegistration: { status: 'ErrorRegForbiddenTld' },
      payment: { errorDetail: 'Domains.TldNotSupported' },
    })
    expect(await host.domainOwner(PURCHASES.refused.item)).toBeUndefined()
    expect(await returned('refused')).toBe(UNIT)
  })

  test('energy is delivered', async () => {
    expect(orders.energetic).toMatchObject({ status: 'Successful', confirmationRmrk: { action: 'NRG_GEN_OK' } })
    expect(await host.energy(accounts.energetic.id)).toBe(10n * UNIT)
    expect(await returned('energetic')).toBe(0n)
  })

  test('too little energy is refunded', async () => {
    expect(orders.weak).toMatchObject({ refundStatus: 'Fulfilled', payment: { errorStatus: 'ErrorNrgAmountTooSmall' } })
    expect(await host.energy(accounts.weak.id)).toBe(0n)
    expect(await returned('weak')).toBe(UNIT)
  })

  test('a refund of dust to an emptied account is held, and the rest of its batch goes through', async () => {
    const held = { holdReason: 'RefundFailed', refundError: tooSmall }
    expect(orders.dusty).toMatchObject({ payment: held, refundTx: null })
    expect(await seller.balance(accounts.dusty.id)).toBe(0n)

    const { chain } = seller.api.rpc
    const sent = []
    for (let height = orders.dusty.createdAtBlock + 1; height <= seller.head.height; height++) {
      const { block } = await chain.getBlock(await chain.getBlockHash(height))
      sent.push(...block.extrinsics.map((extrinsic) => Buffer.from(extrinsic.toU8a()).toString('latin1')))
    }
    const attempts = sent.filter((text) => text.includes('REFUND_OK::dusty::'))
    expect(attempts).toEqual([expect.stringMatching(/REFUND_OK::dusty::.*REFUND_OK::short::/s)])
    expect(await returned('short')).toBe(UNIT - 1n)
  })

  test('a wiped database comes to the same outcomes, and sends nothing again', async () => {
    const nonces = async () => [await seller.nonce(accounts.payer.id), await host.nonce(accounts.registrar.id)]
    const outcomes = (found) =>
      Object.values(found).map(({ status, refundStatus, price, refundTx, payment }) => {
        const { state, holdReason, errorStatus, errorDetail, decidedAtBlock } = payment
        return {
          status,
          refundStatus,
          price,
          refund: refundTx?.id,
          state,
          holdReason,
          errorStatus,
          errorDetail,
          decidedAtBlock,
        }
      })
    const before = await nonces()
    await shop.stop()
    shop = await deploy(network, SETTINGS)

    expect(outcomes(await settled())).toEqual(outcomes(orders))
    const later = seller.head.height + 3
    await network.advance('settlement to see more blocks', async () => {
      const beat = await readHeartbeat(shop.db)
      return beat.seller.readHeight >= later && beat.problems.length === 0
    })
    await network.step()
    expect(await nonces()).toEqual(before)
  }, 600_000)
}

const withHostSpec = HOST_SPEC ? describe : describe.skip
const withSellerSpec = SELLER_SPEC ? describe : describe.skip

describe('on Rococo Asset Hub and the sandbox host', () => scenarios({ realHost: false }))
withHostSpec('on Rococo Asset Hub and HOST_SPEC, as the sudo key', () => scenarios({ realHost: true }))
withHostSpec('on Rococo Asset Hub and HOST_SPEC, as its registrar proxy', () =>
  scenarios({ realHost: true, byProxy: true }),
)
withSellerSpec('on SELLER_SPEC, and HOST_SPEC if it is named', () =>
  scenarios({ modernSeller: true, realHost: Boolean(HOST_SPEC) }),
)
