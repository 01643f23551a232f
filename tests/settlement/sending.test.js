const { calls, LOST, RpcError } = require('../../lib/sandbox')
const { requestRefund } = require('../../lib/orders/refund-request')
const { openShop, shopTest, UNIT } = require('../support/shop')
const { until } = require('../support/wait')
const { blockSubmits, ENERGY, LIFETIME } = require('../support/interruptions')

/** Lets `fault` handle the first transaction sent to a chain, and returns every one that is sent. */
function onFirstSubmit(chain, fault) {
  const sent = []
  chain.intercept(({ method, params }, answer) => {
    if (method !== 'author_submitExtrinsic') return answer()
    sent.push(params[0])
    return sent.length === 1 ? fault(answer) : answer()
  })
  return sent
}

shopTest('200 orders in one block are all settled, in a few transactions and with no refusal', {}, async (shop) => {
  const { seller, host, accounts } = shop
  await shop.operational()
  const refusals = []
  for (const chain of [seller, host]) {
    chain.intercept(async ({ method }, answer) => {
      try {
        return await answer()
      } catch (error) {
        if (method === 'author_submitExtrinsic') refusals.push(error.message)
        throw error
      }
    })
  }
  const targets = [accounts.charlie.id, accounts.dave.id]
  const purchases = Array.from({ length: 200 }, (_, i) =>
    shop.buy({ target: targets[i % 2], amount: i % 10 ? UNIT : UNIT - 1n }),
  )

  const orders = []
  for (const { opId } of purchases) orders.push(await shop.ended(opId))
  expect(new Set(orders.map(({ createdAtBlock }) => createdAtBlock)).size).toBe(1)
  expect(targets.flatMap((target) => host.domainsOf(target))).toHaveLength(180)
  expect(shop.refundsTo(accounts.bob.id)).toEqual(Array(20).fill(UNIT - 1n))
  expect(refusals.filter((message) => /priority|outdated/i.test(message))).toEqual([])
  expect(Math.max(host.nonce(accounts.registrar.id), seller.nonce(accounts.payer.id))).toBeLessThanOrEqual(3)
})

shopTest('a sale does not queue behind more dust than one transaction can reject', { paused: true }, async (shop) => {
  const { treasury, eve } = shop.accounts
  const dust = () => calls.purchase(treasury.id, 1n, shop.remark().text)
  for (let i = 0; i < 6; i++) shop.seller.submit(eve.id, calls.forceBatch(Array.from({ length: 90 }, dust)))
  await until(() => shop.seller.pending().length === 0)
  const { opId } = shop.buy()
  await shop.reaches(opId, { price: UNIT })
  expect(await shop.db.query("SELECT FROM payment WHERE state = 'Declined'")).toHaveLength(540)
  await shop.restart({ paused: false })

  const { payment } = await shop.ended(opId)
  expect(await shop.db.query('SELECT min(height) FROM settlement.host_record')).toEqual([
    { min: payment.decidedAtBlock },
  ])
})

shopTest('a delivery that the pool lost is not broadcast again once its order is cancelled', {}, async (shop) => {
  const { host, accounts } = shop
  const reopen = blockSubmits(host)
  const cancelled = shop.buy(ENERGY)
  await until(async () => (await shop.db.query("SELECT FROM settlement.outbox WHERE chain = 'host'")).length)
  host.stallBlocks()
  await shop.stop()
  await requestRefund(shop.db, (await shop.order(cancelled.opId)).payment.id, { forced: true })
  reopen()
  await shop.start()
  expect((await shop.ended(cancelled.opId)).refundStatus).toBe('Fulfilled')

  const next = shop.buy()
  await until(async () => (await shop.order(next.opId)).payment.finalizedAt)
  host.stallBlocks(false)
  expect((await shop.ended(next.opId)).status).toBe('Successful')
  expect(host.energy(accounts.bob.id)).toBe(0n)
})

// Energy and refunds are the two effects that a chain would happily repeat.
describe.each([
  { side: 'host', signer: 'registrar', purchase: ENERGY },
  { side: 'seller', signer: 'payer', purchase: { token: 'KSM' } },
])('a transaction on the $side chain takes effect once', ({ side, signer, purchase }) => {
  let shop, chain
  beforeAll(async () => {
    shop = await openShop()
    chain = shop[side]
  })
  afterAll(() => shop.close())

  const effects = () =>
    side === 'host'
      ? Number(shop.host.energy(shop.accounts.bob.id) / UNIT)
      : shop.refundsTo(shop.accounts.bob.id).length

  async function expectOnce(fault) {
    const { id } = shop.accounts[signer]
    const before = { effects: effects(), nonce: chain.nonce(id) }
    const sent = onFirstSubmit(chain, fault)
    await shop.ended(shop.buy(purchase).opId)
    await shop.outlast()
    expect({ effects: effects(), nonce: chain.nonce(id) }).toEqual({
      effects: before.effects + 1,
      nonce: before.nonce + 1,
    })
    return sent
  }

  test('when the pool drops it', async () => {
    const sent = await expectOnce(async (answer) => {
      const hash = await answer()
      chain.dropPool()
      return hash
    })
    expect(sent.length).toBeGreaterThan(1)
  })

  test('when a fork removes it', async () => {
    const sent = await expectOnce(async (answer) => {
      const hash = await answer()
      chain.produceBlock()
      chain.fork({ depth: 1, requeue: false })
      return hash
    })
    expect(sent.length).toBeGreaterThan(1)
  })

  test('when the socket closes after the node took it', () =>
    expectOnce(async (answer) => {
      await answer()
      chain.closeSockets()
      return LOST
    }))

  test('when the runtime upgrades before it is included', async () => {
    const sent = await expectOnce(async (answer) => {
      const hash = await answer()
      chain.upgrade()
      return hash
    })
    expect(new Set(sent).size).toBe(2)
  })

  test('when it is withheld until its replacement has run', async () => {
    const sent = await expectOnce(() => {
      chain.produceBlocks(LIFETIME + 2)
      return `0x${'00'.repeat(32)}`
    })
    expect(new Set(sent).size).toBeGreaterThan(1)
    expect(() => chain.submitSigned(sent[0])).toThrow()
  })

  test('when the operator uses the key by hand and takes its nonce', async () => {
    const before = effects()
    onFirstSubmit(chain, (answer) => {
      chain.submit(shop.accounts[signer].id, calls.remark('by hand'))
      chain.produceBlock()
      return answer()
    })
    await shop.ended(shop.buy(purchase).opId)
    await shop.outlast()
    expect(effects()).toBe(before + 1)
  })
})

shopTest('a transaction is stored before it is broadcast', {}, async (shop) => {
  let stored
  const sent = onFirstSubmit(shop.host, async (answer) => {
    stored = await shop.db.query('SELECT bytes FROM settlement.outbox')
    return answer()
  })
  await shop.ended(shop.buy().opId)
  expect(stored).toEqual([{ bytes: sent[0] }])
})

shopTest('nothing is repeated when Postgres commits and the answer is lost', {}, async (shop) => {
  const { db, accounts } = shop
  // Every kind of write is carried out, and its first two answers are lost.
  const losses = new Map()
  const createQueryRunner = db.createQueryRunner.bind(db)
  db.createQueryRunner = (mode) => {
    const runner = createQueryRunner(mode)
    const query = runner.query.bind(runner)
    let written
    runner.query = async (sql, ...rest) => {
      const result = await query(sql, ...rest)
      written ??= /(?:INSERT INTO|UPDATE) "?([\w.]+)/.exec(sql)?.[1]
      if (!written || (runner.isTransactionActive && sql !== 'COMMIT')) return result
      losses.set(written, (losses.get(written) ?? 0) + 1)
      if (losses.get(written) <= 2) throw new Error('Connection terminated unexpectedly')
      return result
    }
    return runner
  }

  const purchases = [shop.buy({ action: 'NRG_GEN', item: String(UNIT) }), shop.buy({ token: 'KSM' })]
  for (const { opId } of purchases) await shop.ended(opId)
  await shop.outlast()
  expect([...losses.keys()]).toEqual(
    expect.arrayContaining(['payment', 'settlement.outbox', 'settlement.host_coverage']),
  )
  expect(shop.host.energy(accounts.bob.id)).toBe(UNIT)
  expect(shop.refundsTo(accounts.bob.id)).toEqual([UNIT])
})

shopTest('a host that cannot be asked fails no order', {}, async (shop) => {
  let refused = 0
  shop.host.intercept(({ method, params }, answer) => {
    if (method !== 'state_call' || params[0] !== 'DomainsApi_calculate_price') return answer()
    refused++
    throw new Error('The node is unwell')
  })
  const { opId } = shop.buy()
  await until(() => refused > 10)
  expect((await shop.order(opId)).status).toBe('Processing')
  expect(await shop.problems()).toContain('HostUnreachable')

  shop.host.intercept()
  expect((await shop.ended(opId)).status).toBe('Successful')
})

shopTest(
  'a host that changes generation between validation and delivery still delivers',
  { network: { host: { generation: 'old' } }, paused: true },
  async (shop) => {
    const { opId, item } = shop.buy()
    await shop.reaches(opId, { price: UNIT / 10n })
    shop.host.upgrade({ generation: 'new' })
    await shop.restart({ paused: false })
    expect((await shop.ended(opId)).status).toBe('Successful')
    expect(shop.host.domainOwner(item)).toBe(shop.accounts.bob.id)
  },
)

describe.each([
  ['directly', {}],
  ['inside sudo', { host: { generation: 'old' } }],
  ['inside a proxy, without force_batch', { host: { generation: 'old', forceBatch: false }, registrar: 'proxy' }],
  ['without force_batch', { host: { forceBatch: false } }],
])('a registration that the chain refuses %s', (_name, network) => {
  shopTest(
    'is refunded with the pallet’s error, and the others go through',
    { network, paused: true },
    async (shop) => {
      const { host, accounts } = shop
      const [before, sniped, after] = [shop.buy(), shop.buy(), shop.buy()]
      await until(async () => (await shop.order(after.opId)).payment.state === 'Accepted')
      host.seedDomain(sniped.item, accounts.eve.id)
      await shop.restart({ paused: false })

      expect(await shop.ended(sniped.opId)).toMatchObject({
        refundStatus: 'Fulfilled',
        errorRegistration: { status: 'ErrorRegUnavailable', reason: 'Domains.DomainAlreadyOwned' },
      })
      for (const { opId } of [before, after]) expect((await shop.ended(opId)).status).toBe('Successful')
      expect(host.domainsOf(accounts.bob.id)).toEqual([before.item, after.item])
      expect(shop.refundsTo(accounts.bob.id)).toEqual([UNIT])
    },
  )
})

shopTest('a node that refuses every transaction makes the service say so', {}, async (shop) => {
  shop.host.intercept(({ method }, answer) => {
    if (method === 'author_submitExtrinsic') throw new RpcError(1010, 'Invalid Transaction')
    return answer()
  })
  const { opId } = shop.buy()
  await until(async () => (await shop.problems()).includes('TransactionsFailing'))

  shop.host.intercept()
  expect((await shop.ended(opId)).status).toBe('Successful')
  await shop.operational()
})

shopTest('transactions that cost a fee and settle nothing are sent ever more rarely', {}, async (shop) => {
  const { seller, accounts } = shop
  const heights = []
  seller.intercept(({ method }, answer) => {
    if (method !== 'author_submitExtrinsic') return answer()
    heights.push(seller.finalizedHeight)
    return seller.submit(accounts.payer.id, calls.remark('in place of the receipt'))
  })
  const { opId } = shop.buy()
  await until(() => heights.length === 5)
  expect(heights[4] - heights[3]).toBeGreaterThanOrEqual(16)
  expect(await shop.problems()).toEqual(['TransactionsFailing'])

  seller.intercept()
  expect((await shop.ended(opId)).status).toBe('Successful')
})

function addExtensions(editor) {
  const nothing = editor.tuple()
  editor.metadata.extrinsic.signedExtensions.unshift(
    {
      identifier: 'AsSomething',
      type: editor.struct('AsSomething', [editor.option(editor.primitive('U32'))]),
      additionalSigned: nothing,
    },
    {
      identifier: 'RestrictSomething',
      type: editor.struct('RestrictSomething', [editor.primitive('Bool')]),
      additionalSigned: nothing,
    },
  )
}

shopTest(
  'we sign for a runtime with extensions that polkadot.js does not know',
  { network: { host: { editMetadata: addExtensions } } },
  async (shop) => {
    const { opId, item } = shop.buy()
    await shop.reaches(opId, { status: 'Successful' })
    expect(shop.host.domainOwner(item)).toBe(shop.accounts.bob.id)
  },
)
