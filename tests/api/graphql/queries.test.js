const { readFileSync } = require('node:fs')
const { decodeAddress } = require('@polkadot/util-crypto')
const { writeDeployment } = require('../../../lib/db/deployment')
const { writeHeartbeat } = require('../../../lib/db/heartbeat')
const { startNetwork } = require('../../../lib/sandbox')
const { currentSchema, SNAPSHOT } = require('../../../scripts/snapshot-schema')
const { freshDatabase } = require('../../support/database')
const { withAssets } = require('../../support/shop')
const { until } = require('../../support/wait')
const { beat, expectRefusal, keys, onHost, randomAccount, startTestApi, storeOrder, updateOrder } = require('./fixture')

const SUB = 10n ** 10n
const STATUS = '{ sellerConfigInfo { isServiceOperational serviceProblems { code } } }'
const QUOTE = `query ($domain: String!, $target: String) {
  domainQuote(domain: $domain, target: $target) { domain available price error { status reason } }
}`

let db, network, api

beforeAll(async () => {
  ;[{ db }, network] = await Promise.all([freshDatabase(), startNetwork({ blockTime: 0 })])
  api = await startTestApi({
    db,
    settings: { host: { rpcUrls: [network.hostUrl] } },
    limits: { rows: 5, nestedRows: 3 },
  })
})

afterAll(async () => {
  await api?.stop()
  await network?.stop()
})

const reasons = async (of = api) => (await of.data(STATUS)).sellerConfigInfo.serviceProblems.map(({ code }) => code)
const untilReasons = (codes, of) => until(async () => String(await reasons(of)) === String(codes))

test('the schema has not changed unseen (npm run schema:snapshot accepts a change)', async () => {
  expect(await currentSchema()).toBe(readFileSync(SNAPSHOT, 'utf8'))
})

describe('sellerConfigInfo', () => {
  test('holds what a dapp needs to build a purchase', async () => {
    await writeDeployment(db, { sellerGenesis: '0xabc', token: { name: 'DOT', decimals: 10 }, sellerPrefix: 0 })
    await beat(db)
    await untilReasons([])
    const query = `{ sellerConfigInfo {
      isServiceOperational dmnRegPendingOrderExpTime domainHostChain domainHostChainPrefix domainRegistrationPriceFixed
      domainRegistrationPriceFactor remarkProtName remarkProtVersion sellerApiAuthTokenManager sellerChain
      sellerChainPrefix sellerTreasuryAccount sellerToken { decimal name }
      remarkDestination sellerChainGenesisHash hostToken { name decimal } domainTlds energyRange { min max }
    } }`
    await until(async () => (await api.data(query)).sellerConfigInfo.hostToken)
    const { sellerConfigInfo } = await api.data(query)
    expect(sellerConfigInfo).toEqual({
      isServiceOperational: true,
      dmnRegPendingOrderExpTime: 420_000,
      domainHostChain: 'subsocial',
      domainHostChainPrefix: 28,
      domainRegistrationPriceFixed: '0',
      domainRegistrationPriceFactor: '0.01',
      remarkProtName: 'social_t_0',
      remarkProtVersion: '0.1',
      sellerApiAuthTokenManager: onHost(keys.manager.id),
      sellerChain: 'polkadot',
      sellerChainPrefix: 0,
      sellerTreasuryAccount: onHost(`0x${'7e'.repeat(32)}`),
      sellerToken: { decimal: 10, name: 'DOT' },
      remarkDestination: '1',
      sellerChainGenesisHash: '0xabc',
      hostToken: { name: 'SUB', decimal: 10 },
      domainTlds: ['sub', 'polka'],
      energyRange: { min: expect.stringMatching(/^[1-9]\d*$/), max: String(1000n * SUB) },
    })
    expect([...decodeAddress(sellerConfigInfo.sellerApiAuthTokenManager)]).toEqual([...keys.manager.publicKey])
  })

  test('is not operational while the processor reports problems, or has gone silent', async () => {
    await beat(
      db,
      ['Paused', 'HostStalled'].map((code) => ({ code, message: code })),
    )
    await untilReasons(['Paused', 'HostStalled'])
    expect((await api.data(STATUS)).sellerConfigInfo.isServiceOperational).toBe(false)
    await writeHeartbeat(db, { at: api.clock.now() - 60_001, problems: [] })
    await untilReasons(['ProcessorDown'])
    await writeHeartbeat(db, { at: api.clock.now() - 60_000, problems: [] })
    await untilReasons([])
  })

  test('lists the chain’s own endings where it keeps a list', async () => {
    const old = await startNetwork({ blockTime: 0, host: { generation: 'old' } })
    old.host.supportTlds(['web', 'dao'])
    old.host.produceBlock()
    const other = await startTestApi({ db, settings: { host: { rpcUrls: [old.hostUrl] } } })
    try {
      await until(async () => (await other.data('{ c: sellerConfigInfo { hostToken { name } } }')).c.hostToken)
      expect(await other.data('{ c: sellerConfigInfo { domainTlds } }')).toEqual({ c: { domainTlds: ['dao', 'web'] } })
    } finally {
      await other.stop()
      await old.stop()
    }
  })
})

describe('quotes', () => {
  const quote = async (domain, target) => (await api.data(QUOTE, { domain, target })).domainQuote

  test('a free name has a price, whatever its letter case', async () => {
    const expected = { domain: 'free-name.sub', available: true, price: String(SUB), error: null }
    expect(await quote('Free-Name.SUB')).toEqual(expected)
  })

  test('a name is taken as soon as it is in a block', async () => {
    const owner = network.accounts.bob.address
    network.host.seedDomain('just-taken.sub', owner)
    network.host.produceBlock()
    const error = { status: 'ErrorRegUnavailable', reason: 'The name is taken.' }
    expect(await quote('just-taken.sub', '')).toMatchObject({ available: false, error })
    expect((await quote('just-taken.sub', owner)).error.status).toBe('ErrorRegAlreadyOwnedByTarget')
  })

  test.each([
    ['abc.sub', 'ErrorRegMinLengthInvalid'],
    ['no-such-tld.com', 'ErrorRegForbiddenTld'],
    ['zero\0byte.sub', 'ErrorRegInvalidName'],
    [`${'a'.repeat(5000)}.sub`, 'ErrorRegMaxLengthInvalid'],
  ])('a bad name fails its own rule (%#)', async (domain, status) => {
    expect(await quote(domain)).toMatchObject({ available: false, error: { status } })
  })

  test('a bad target is the caller’s mistake', async () => {
    expectRefusal(await api.ask(QUOTE, { domain: 'free-name.sub', target: 'bob' }), 'BAD_USER_INPUT', /"target"/)
  })

  test('energy is priced up to the maximum, and not beyond', async () => {
    const ask = async (amount) =>
      (await api.data(`{ q: energyQuote(amount: "${amount}") { amount available price error { status } } }`)).q
    const max = 1000n * SUB
    expect(await ask(max)).toEqual({ amount: String(max), available: true, price: String(10n * SUB), error: null })
    expect(await ask(max + 1n)).toMatchObject({ available: false, error: { status: 'ErrorNrgAmountTooLarge' } })
    expect((await ask(-5n)).error.status).toBe('ErrorNrgAmountInvalid')
  })

  /** Writes a heartbeat, and waits until the API has read it. */
  async function report(fields, of) {
    const code = `Beat${++beats}`
    await writeHeartbeat(db, { at: Date.now() + 3_600_000, problems: [{ code, message: code }], ...fields })
    await untilReasons([code], of)
  }
  let beats = 0
  const registrar = (account) => ({ host: { signer: { account } } })
  const CANNOT_DELIVER = { available: false, error: { status: 'ErrorSellerCannotDeliver' } }
  afterAll(() => beat(db))

  test('a name that the registrar cannot afford is refused, and a cheaper one is not', async () => {
    const poor = randomAccount()
    network.host.setBalance(poor, 200n * SUB)
    network.host.produceBlock()
    await report(registrar(poor))
    expect(await quote('abcd.sub')).toMatchObject(CANNOT_DELIVER)
    expect(await quote('long-and-cheap.sub')).toMatchObject({ available: true })
  })

  test('energy that the host filters has no range and no quote, while names are still sold', async () => {
    await report({ ...registrar(network.accounts.registrar.id), withdrawn: ['energy'] })
    const { config, energy } = await api.data(`{
      config: sellerConfigInfo { energyRange { max } }
      energy: energyQuote(amount: "${SUB}") { available error { status } }
    }`)
    expect({ config, energy }).toEqual({ config: { energyRange: null }, energy: CANNOT_DELIVER })
    expect(await quote('free-name.sub')).toMatchObject({ available: true })
  })

  test('an asset is offered and quoted only once it has a price and its first block has come', async () => {
    const { seller, terms } = withAssets({ startBlock: 10 })
    const shop = await startTestApi({ db, settings: { seller, terms, host: { rpcUrls: [network.hostUrl] } } })
    const assets = seller.assets.map((asset) => ({ ...asset, decimals: 6 }))
    await writeDeployment(db, { sellerGenesis: '0xabc', token: { name: 'DOT', decimals: 10 }, sellerPrefix: 0, assets })
    const config =
      '{ c: sellerConfigInfo { assetsOnSale { name decimal assetId priceFactor } watchedAssets { name } } }'
    async function prices(token) {
      const query = `query ($token: String) {
        name: domainQuote(domain: "free-name.sub", token: $token) { token price error { status } }
        energy: energyQuote(amount: "${10n * SUB}", token: $token) { token price error { status } }
      }`
      const quotes = Object.values(await shop.data(query, { token }))
      return quotes.map((each) => `${each.error?.status ?? each.price} ${each.token}`)
    }
    const refused = (token) => ['Reg', 'Nrg'].map((product) => `Error${product}PaymentTokenInvalid ${token}`)
    try {
      await report({ seller: { finalizedHeight: 8 } }, shop)
      expect((await shop.data(config)).c.assetsOnSale).toEqual([])
      expect(await prices('USDT')).toEqual(refused('USDT'))

      await report({ seller: { finalizedHeight: 9 } }, shop)
      expect((await shop.data(config)).c).toEqual({
        assetsOnSale: [{ name: 'USDT', decimal: 6, assetId: 1984, priceFactor: '0.000005' }],
        watchedAssets: [{ name: 'USDT' }, { name: 'USDC' }],
      })
      expect(await prices(' USDT ')).toEqual(['5000000 USDT', '500000 USDT'])
      for (const token of [null, '', 'DOT']) expect(await prices(token)).toEqual([`${SUB} DOT`, `${SUB / 10n} DOT`])
      for (const token of ['USDC', 'BTC']) expect(await prices(token)).toEqual(refused(token))
    } finally {
      await shop.stop()
    }
  })
})

describe('with nothing else up', () => {
  let empty, alone

  beforeAll(async () => {
    empty = await freshDatabase({ migrated: false })
    alone = await startTestApi({ db: empty.db, limits: { hostMs: 300 } })
  })
  afterAll(() => alone?.stop())

  test('the config says so, and gives what the settings know', async () => {
    expect(await reasons(alone)).toEqual(['ProcessorDown'])
    const query = `{ squidStatus { height } sellerConfigInfo {
      sellerChainGenesisHash sellerToken { name } hostToken { name } domainTlds energyRange { min }
    } }`
    expect(await alone.data(query)).toEqual({
      squidStatus: null,
      sellerConfigInfo: {
        sellerChainGenesisHash: null,
        sellerToken: { name: 'DOT' },
        hostToken: null,
        domainTlds: ['sub', 'polka'],
        energyRange: null,
      },
    })
  })

  test('a host that cannot be asked never makes a name unavailable', async () => {
    const answer = await alone.ask(QUOTE, { domain: 'free-name.sub' })
    expectRefusal(answer, 'SERVICE_UNAVAILABLE', /host chain/)
    expect(answer.data).toBeNull()
  })

  test('a database error shows no SQL, over HTTP or WebSocket', async () => {
    expectRefusal(await alone.ask('{ orders { id } }'), 'SERVICE_UNAVAILABLE', /cannot answer/)
    const { results } = alone.socket().open('subscription { orders { id } }')
    expectRefusal(await until(() => results[0]), 'SERVICE_UNAVAILABLE', /cannot answer/)
  })

  test('a lost database makes the service not operational', async () => {
    await empty.drop()
    await untilReasons(['DatabaseUnreachable'], alone)
  })

  test('a port in use is a clear error', async () => {
    const gqlPort = Number(new URL(alone.url).port)
    await expect(startTestApi({ db, settings: { gqlPort } })).rejects.toThrow(/Set GQL_PORT/)
  })

  test('a stop closes the port, open subscriptions or not', async () => {
    await alone.stop()
    await expect(fetch(alone.url)).rejects.toThrow()
  })
})

describe('orders', () => {
  const target = randomAccount()

  beforeAll(async () => {
    await storeOrder(db, { opId: 'first', domain: 'wanted.sub', target, status: 'Failed', time: 1000 })
    await storeOrder(db, { opId: 'second', energy: 10n ** 20n + 1n, target, time: 2000 })
    await storeOrder(db, { opId: 'third', domain: 'wanted.sub', target, time: 3000 })
    await storeOrder(db, { opId: 'fourth', domain: 'wanted.sub', time: 4000 })
  })

  test('an existing dapp’s filter by name, status and target runs', async () => {
    const query = `query ($domains: [String!]!, $recipient: String!) {
      domainRegistrationOrders(
        limit: 10, where: { domain: { id_in: $domains }, status_eq: Processing, target: { id_eq: $recipient } }
      ) { id status refundStatus target { id } }
    }`
    const { domainRegistrationOrders } = await api.data(query, { domains: ['wanted.sub'], recipient: onHost(target) })
    const order = { id: 'third', status: 'Processing', refundStatus: 'None', target: { id: onHost(target) } }
    expect(domainRegistrationOrders).toEqual([order])
  })

  test('one query lists both kinds, in one order', async () => {
    const { orders, ordersConnection } = await api.data(`{
      orders(where: { target: { id_eq: "${onHost(target)}" } }, orderBy: createdAtTime_DESC) {
        __typename id ... on DomainRegistrationOrder { domain { id } } ... on EnergyOrder { energyAmount }
      }
      ordersConnection(orderBy: id_ASC) { totalCount }
    }`)
    expect(orders).toEqual([
      { __typename: 'DomainRegistrationOrder', id: 'third', domain: { id: 'wanted.sub' } },
      { __typename: 'EnergyOrder', id: 'second', energyAmount: '100000000000000000001' },
      { __typename: 'DomainRegistrationOrder', id: 'first', domain: { id: 'wanted.sub' } },
    ])
    expect(ordersConnection.totalCount).toBe(4)
  })

  test('a subscription reports each change once', async () => {
    const { results, end } = api
      .socket()
      .open('subscription { order: domainRegistrationOrderById(id: "third") { status } }')
    for (const status of ['InBlock', 'Successful']) {
      const seen = await until(() => results.at(-1)?.data.order.status !== status && results.length)
      await updateOrder(db, 'third', { status })
      await until(() => results.length > seen)
    }
    end()
    expect(results.map(({ data }) => data.order.status)).toEqual(['Processing', 'InBlock', 'Successful'])
  })

  test('a list without a limit is refused when it is too long, never cut short', async () => {
    const nested = '{ domains { domainRegistrationOrders { id } } }'
    await storeOrder(db, { energy: 1n })
    expect((await api.data('{ orders { id } }')).orders).toHaveLength(5)
    expect((await api.data(nested)).domains[0].domainRegistrationOrders).toHaveLength(3)

    await storeOrder(db, { domain: 'wanted.sub' })
    expectRefusal(await api.ask('{ orders { id } }'), 'BAD_USER_INPUT', /more than 5 rows/)
    expectRefusal(await api.ask('query ($n: Int) { orders(limit: $n) { id } }'), 'BAD_USER_INPUT', /more than 5 rows/)
    expectRefusal(await api.ask(nested), 'BAD_USER_INPUT', /more than 3 rows/)
    expect((await api.data('{ orders(limit: 6) { id } }')).orders).toHaveLength(6)
    expect((await api.data('{ orders(limit: 0) { id } }')).orders).toEqual([])
  })
})
