const { stringToHex } = require('@polkadot/util')
const { checkBrowserNode } = require('../../../lib/ops/doctor/browser-node')
const { checkNetwork } = require('../../../lib/chain/examine')
const { checkHostTransaction, checkSellerTransactions } = require('../../../lib/ops/doctor/transactions')
const { startNetwork } = require('../../../lib/sandbox')
const { encodeLocation } = require('../../../lib/sandbox/locations')
const { createShutdown } = require('../../../lib/support/shutdown')
const { deadServer } = require('../../api/graphql/fixture')

const shutdown = createShutdown(() => {})
let network, seller, host

beforeAll(async () => {
  network = await startNetwork({ blockTime: 500, seller: { network: 'asset-hub' } })
  shutdown.add(() => network.stop())
  for (const chain of [network.seller, network.host]) chain.produceBlocks(5)
  const reach = async (side) => {
    const question = { side, urls: [network[`${side}Url`]], stallMs: Infinity, now: Date.now(), shutdown }
    return (await checkNetwork(question)).network
  }
  ;[seller, host] = await Promise.all(['seller', 'host'].map(reach))
})
afterEach(() => network.seller.intercept())
afterAll(() => shutdown.run())

const statuses = (findings) => findings.map(({ status }) => status)
const hex = (text) => stringToHex(text).slice(2)

/** Renames an extension in the metadata that polkadot.js takes, which is not the one that our own signer takes. */
function rename(name, other) {
  network.seller.intercept(async ({ method }, answer) =>
    method === 'state_call' ? (await answer()).replaceAll(hex(name), hex(other)) : answer(),
  )
}

test('the runtimes accept all three transactions, and see none that a real key has signed', async () => {
  const seen = []
  for (const chain of [network.seller, network.host])
    chain.intercept((request, answer) => (seen.push(request), answer()))
  const findings = [...(await checkSellerTransactions(seller)), ...(await checkHostTransaction(host))]
  expect(findings).toMatchObject(Array(3).fill({ status: 'ok' }))

  expect(seen.filter(({ method }) => method.startsWith('author_'))).toEqual([])
  const judged = seen.filter(({ params }) => params?.[0] === 'TaggedTransactionQueue_validate_transaction')
  expect(judged).toHaveLength(3)
  for (const { id } of Object.values(network.accounts)) expect(JSON.stringify(judged)).not.toContain(id.slice(2))
})

test('a purchase in an asset is judged with its fee in that asset, and an asset with no pool is warned of', async () => {
  network.seller.createAsset(8)
  network.seller.produceBlock()
  const judged = []
  network.seller.intercept(({ params }, answer) => {
    if (params?.[0] === 'TaggedTransactionQueue_validate_transaction') judged.push(params[1])
    return answer()
  })
  const [, , ...findings] = await checkSellerTransactions(seller, [
    { name: 'USDT', assetId: 1984 },
    { name: 'ODD', assetId: 8 },
  ])
  expect(findings).toMatchObject([
    { check: 'purchase in USDT', status: 'ok' },
    { check: 'purchase in ODD', status: 'warn', message: expect.stringContaining('no pool') },
  ])
  const namesUsdt = (bytes) => bytes.includes(`01${encodeLocation(1984).toString('hex')}`)
  expect(judged.map(namesUsdt)).toEqual([false, false, true, false])
})

test('a purchase that the runtime cannot decode fails, though the payer’s transaction passes', async () => {
  // polkadot.js takes this one to carry nothing.
  rename('CheckMetadataHash', 'LockStakingStatus')
  const findings = await checkSellerTransactions(seller)
  expect(statuses(findings)).toEqual(['fail', 'ok'])
  expect(findings[0].message).toContain('cannot decode')
})

test('a purchase whose signature lacks what the runtime wants signed fails', async () => {
  rename('CheckGenesis', 'CheckNovelty')
  const [purchase] = await checkSellerTransactions(seller)
  expect(purchase).toMatchObject({ status: 'fail', message: expect.stringContaining('BadProof') })
})

test('the browsers’ node must answer, be on the seller chain, and be within a visitor’s reach', async () => {
  const check = (browserRpcUrl, publicUrl) => checkBrowserNode({ browserRpcUrl, publicUrl }, seller)
  const failure = (message) => [{ status: 'fail', message: expect.stringMatching(message) }]
  const dead = await deadServer()
  expect(await check(undefined)).toEqual([])
  expect(statuses(await check(network.sellerUrl))).toEqual(['ok'])
  expect(await check(network.hostUrl)).toMatchObject(failure(/chain|genesis/))
  expect(statuses(await check(`ws://${dead.address}`).finally(dead.close))).toEqual(['fail'])
  expect(await check(network.sellerUrl, 'https://shop.example')).toMatchObject(failure(/own machine/))
  expect(await check('ws://node.example', 'https://shop.example')).toMatchObject(failure(/no TLS/))
})
