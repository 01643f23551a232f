const { once } = require('node:events')
const { Keyring } = require('@polkadot/api')
const { WebSocket } = require('ws')
const { calls, LOST, startNetwork } = require('../../lib/sandbox')
const { connectBuyer } = require('../support/buyer')
const { until } = require('../support/wait')

const UNIT = 10n ** 10n
let network, seller, buyer, accounts

beforeAll(async () => {
  network = await startNetwork({ blockTime: 0 })
  ;({ seller, accounts } = network)
  buyer = await connectBuyer(network.sellerUrl)
})
afterAll(async () => {
  await buyer.close()
  await network.stop()
})

const post = async (url, body) => (await fetch(url, { method: 'POST', body: JSON.stringify(body) })).json()

/** Signed for the best block, good for four. */
async function sign({ type = 'sr25519', text = 'x' } = {}) {
  const signer = new Keyring({ type }).createFromUri('//Signer')
  seller.setBalance(`0x${Buffer.from(signer.addressRaw).toString('hex')}`, 10n * UNIT)
  const { api } = buyer
  const signed = api.tx.system.remark(text).sign(signer, {
    nonce: seller.nonce(signer.address),
    era: api.createType('ExtrinsicEra', { current: seller.height, period: 4 }),
    blockHash: seller.block().hash,
    genesisHash: seller.genesisHash,
    runtimeVersion: await seller.request('state_getRuntimeVersion'),
  })
  return signed.toHex()
}
const submit = (bytes) => seller.request('author_submitExtrinsic', [bytes])
const badProof = { code: 1010, data: 'Transaction has a bad signature' }

describe('@polkadot/api', () => {
  test('pays twice at once, and follows both to finality', async () => {
    const before = seller.balance(accounts.treasury.id)
    const pay = () => buyer.pay({ to: accounts.treasury.address, amount: UNIT, remark: 'buy', until: 'finalized' })
    const payments = Promise.all([pay(), pay()])
    await until(() => seller.pending().length === 2)
    seller.produceBlocks(3)
    expect(await payments).toMatchObject([1, 2].map((index) => ({ success: true, index })))
    const { data } = await buyer.api.query.system.account(accounts.treasury.address)
    expect(data.free.toBigInt()).toBe(before + 2n * UNIT)
  })

  test('computes the block hash that the chain gave, and pages through keys', async () => {
    expect((await buyer.api.rpc.chain.getHeader()).hash.toHex()).toBe(seller.block().hash)
    const page = (startKey) => buyer.api.query.system.account.keysPaged({ args: [], pageSize: 7, startKey })
    const first = await page()
    const ids = [...first, ...(await page(first.at(-1).toHex()))].map(({ args }) => args[0].toHex())
    // Beside the fee pot and the accounts of two pools.
    expect(new Set(ids).size).toBe(13)
    expect(ids).toEqual(expect.arrayContaining(Object.values(accounts).map(({ id }) => id)))
  })

  test.each(['sr25519', 'ed25519', 'ecdsa'])('an %s signature covers a long call, and no other', async (type) => {
    const bytes = await sign({ type, text: 'x'.repeat(300) })
    await expect(submit(`${bytes.slice(0, -2)}00`)).rejects.toMatchObject(badProof)
    const hash = await submit(bytes)
    expect(seller.produceBlock().extrinsics[1]).toMatchObject({ hash, success: true })
    await expect(submit(bytes)).rejects.toMatchObject({ code: 1012 })
  })

  test.each([
    ['its era ends', () => seller.produceBlocks(4, { empty: true })],
    ['the runtime is upgraded', () => seller.upgrade()],
  ])('a transaction dies in the pool when %s', async (_name, change) => {
    const bytes = await sign()
    await submit(bytes)
    change()
    expect(seller.produceBlock().extrinsics).toHaveLength(1)
    expect(seller.pending()).toEqual([])
    seller.dropPool()
    await expect(submit(bytes)).rejects.toMatchObject(badProof)
  })
})

describe('an endpoint', () => {
  async function open(endpoint) {
    const socket = new WebSocket(endpoint.url)
    const messages = []
    socket.on('message', (data) => messages.push(JSON.parse(data)))
    await once(socket, 'open')
    const ask = (id, method) => socket.send(JSON.stringify({ jsonrpc: '2.0', id, method }))
    const answered = (id) => until(() => messages.some((message) => message.id === id))
    return { socket, messages, ask, answered }
  }

  test('answers a batch over HTTP, errors included, from as far behind as it is told', async () => {
    const endpoint = await seller.listen()
    endpoint.lag(1)
    const methods = ['chain_getBlockHash', 'chain_subscribeNewHeads', 'state_getStorage', 'toString']
    const replies = await post(
      endpoint.httpUrl,
      methods.map((method, id) => ({ jsonrpc: '2.0', id, method })),
    )
    const behind = seller.block(seller.height - 1).hash
    expect(replies.map(({ result, error }) => result ?? error.code)).toEqual([behind, -32601, -32602, -32601])
  })

  test('loses and repeats replies, goes silent and hangs up on command', async () => {
    const endpoint = await seller.listen()
    const { socket, messages, ask, answered } = await open(endpoint)
    seller.intercept(({ method, repeatReply }, answer) => {
      if (method === 'system_name') repeatReply()
      return method === 'system_version' ? LOST : answer()
    })
    ask(1, 'system_version')
    ask(2, 'system_name')
    ask(3, 'chain_subscribeNewHeads')
    await answered(3)
    seller.produceBlock()
    endpoint.silenceSubscriptions()
    seller.produceBlock()
    ask(4, 'system_chain')
    await answered(4)
    seller.intercept()
    expect(messages.map(({ id, method }) => id ?? method)).toEqual([2, 2, 3, 'chain_newHead', 'chain_newHead', 4])
    endpoint.closeSockets()
    await once(socket, 'close')
  })
})

test('the explorer finds the first final block at a time, unless it lags, lies or is gone', async () => {
  const { host, explorer } = network
  host.submit(accounts.bob.id, calls.remark('x'))
  host.produceBlocks(10, { interval: 12_000 })
  const { hash, height, timestamp } = host.block(6)
  const query = (time) => `blocks(where: { timestamp_gte: ${time} }, orderBy: timestamp_ASC, limit: 1) { hash height }`
  const iso = (time) => new Date(time).toISOString()
  const ask = async (time) => (await post(explorer.url, { query: `{ ${query(`"${iso(time)}"`)} }` })).data.blocks
  const byVariable = { query: `query ($at: DateTime!) { ${query('$at')} }`, variables: { at: iso(timestamp) } }

  expect(await post(explorer.url, byVariable)).toEqual({ data: { blocks: [{ hash, height }] } })
  expect(await ask(timestamp + 1)).toMatchObject([{ height: 7 }])
  expect(await ask(host.block().timestamp)).toEqual([])
  explorer.lie = (truth) => truth && { ...truth, height: 1 }
  expect(await ask(timestamp)).toEqual([{ hash, height: 1 }])
  explorer.lag = 4
  expect(await ask(timestamp)).toEqual([])
  explorer.gone = true
  await expect(ask(timestamp)).rejects.toThrow()
})
