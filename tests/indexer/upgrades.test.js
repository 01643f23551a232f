const { readIndexedHead } = require('../../lib/db/indexed-head')
const { calls } = require('../../lib/sandbox')
const rig = require('./rig')

const { DOT, EVE, PAYER, buy, expectFatal, index, purchase, sellerChain } = rig

afterEach(rig.stopIndexers)

const movePallets = (editor) => {
  const outer = [editor.named('RuntimeCall'), editor.named('RuntimeEvent')].flatMap((id) => editor.variants(id))
  for (const each of [...editor.metadata.pallets, ...outer]) if (each.name === 'Balances') each.index = 177
}
const reshapeTransfer = (editor) =>
  editor.item('events', 'Balances.Transfer').fields.splice(0, 3, ...editor.fields({ parties: editor.primitive('U8') }))

test('an upgrade that renumbers Balances is followed, live and in catch-up', async () => {
  const chain = await sellerChain()
  const live = await index(chain)
  purchase(chain, 'before')
  await live.level()
  chain.upgrade({ editMetadata: movePallets })
  purchase(chain, 'after')
  await live.level()
  const later = await index(chain)
  await later.level()
  expect(await live.payments()).toEqual(['before 1', 'after 1'])
  expect(await rig.tablesOf(later.db)).toEqual(await rig.tablesOf(live.db))
})

test('a Transfer event that cannot be read stops the index, though no block names the treasury', async () => {
  const chain = await sellerChain()
  const live = await index(chain)
  const { height } = chain.upgrade({
    editMetadata: reshapeTransfer,
    mapEvent: (event) => (event.name === 'Balances.Transfer' ? { name: event.name } : event),
  })
  await live.level()
  purchase(chain, 'unseen')
  for (const indexer of [live, await index(chain)]) {
    await expectFatal(indexer, /^Balances.Transfer has a shape .* runtime statemint 2005001 .*Upgrade seller-squid/)
    expect((await readIndexedHead(indexer.db))?.height ?? 0).toBeLessThanOrEqual(height)
  }
})

test.each(['asset-hub', 'polkadot'])("%s's metadata is read, version 5 extrinsics included", async (network) => {
  const chain = await sellerChain({ network })
  const indexer = await index(chain)
  chain.includeRaw(chain.generalExtrinsic(buy('general', 2n * DOT)), rig.purchaseEvents(EVE, 2n * DOT))
  chain.submit(PAYER, calls.forceBatch([calls.batchAll([calls.remark(rig.record(1, 'delivered'))])]))
  purchase(chain, 'signed')
  await indexer.level()
  expect((await indexer.payments()).sort()).toEqual(['general 2', 'signed 1'])
  expect(await indexer.rows('seller_record')).toHaveLength(1)
})
