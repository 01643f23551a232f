// Events that the sandbox's pallets do not make by themselves, written as Asset Hub's source has them.
const { calls } = require('../../lib/sandbox')
const rig = require('./rig')

const { BOB, DOT, EVE, TREASURY, bareExtrinsic, index, order, sellerChain } = rig

const event = (name, args) => ({ name, args })
const ITEM = event('Utility.ItemCompleted')
const END = event('Utility.BatchCompleted')

let chain, indexer
beforeAll(async () => {
  chain = await sellerChain()
  indexer = await index(chain)
})
afterAll(() => indexer.stop())

/** The payments that one extrinsic with these events makes. */
async function listed(events, extrinsic = bareExtrinsic(chain.encodeCall(calls.remark('any')))) {
  chain.includeRaw(extrinsic, events)
  const { height } = chain.produceBlock()
  await indexer.level()
  return indexer.db.query(
    `SELECT t.amount::float, t.token, u.reason FROM payment p JOIN transfer t USING (id)
       LEFT JOIN unclaimed_payment u USING (id) WHERE p.block_height = $1 ORDER BY p.id`,
    [height],
  )
}

test('locked money buys nothing, though a hidden batch makes it look like a failed transfer’s', async () => {
  const pay = calls.call('Balances.force_transfer', {
    source: { __kind: 'Id', value: EVE },
    dest: { __kind: 'Id', value: TREASURY },
    value: DOT,
  })
  // The last call stands for one that runs a batch which is not among the arguments, as `PolkadotXcm.execute` can.
  chain.submit(EVE, calls.forceBatch([pay, order('vested'), calls.remark('runs a hidden batch')]))
  const [{ bytes }] = chain.pending()
  chain.dropPool()
  const hidden = [
    event('Balances.Transfer', { from: EVE, to: TREASURY, amount: DOT }),
    event('Vesting.VestingUpdated', { account: TREASURY, unvested: DOT }),
    ...[ITEM, ITEM, END],
  ]
  const failed = event('Utility.ItemFailed', { error: { __kind: 'BadOrigin' } })
  const events = [failed, ITEM, ...hidden, ITEM, event('Utility.BatchCompletedWithErrors')]
  expect(await listed(events, bytes)).toEqual([{ amount: 1e10, token: 'DOT', reason: 'Locked' }])
})

test('a stranger who burns an asset of their own from the treasury hides no deposit', async () => {
  const events = [
    event('Assets.Burned', { assetId: 666, owner: TREASURY, balance: 10n ** 9n }),
    event('Assets.Issued', { assetId: 1984, owner: TREASURY, amount: 5n }),
  ]
  expect(await listed(events)).toEqual([{ amount: 5, token: 'USDT', reason: 'NoSender' }])
})

test('what the treasury claims is listed, and the refund of its fee is not', async () => {
  const events = [
    event('Balances.Withdraw', { who: TREASURY, amount: 100n }),
    event('Balances.Minted', { who: TREASURY, amount: DOT }),
    event('Balances.Deposit', { who: TREASURY, amount: 40n }),
  ]
  expect(await listed(events)).toEqual([{ amount: 1e10, token: 'DOT', reason: 'NoSender' }])
})

test.each([
  ['Reserved', 'Locked'],
  ['Free', 'NoRemark'],
])('a reserve that is handed to the treasury as %s is listed as %s', async (status, reason) => {
  const args = { from: BOB, to: TREASURY, amount: 7n, destinationStatus: { __kind: status } }
  expect(await listed([event('Balances.ReserveRepatriated', args)])).toEqual([{ amount: 7, token: 'DOT', reason }])
})
