// What release 0.1.0 did not store is filled in once, so that no other code has to allow for it.
const { createChain } = require('../../lib/chain/chain')
const { connectRpc } = require('../../lib/chain/rpc-pool')
const { readDeployment } = require('../../lib/db/deployment')
const { fillSigners } = require('../../lib/db/fill-signers')
const { readIndexTop } = require('../../lib/db/indexed-head')
const { migrate } = require('../../lib/db/migrate')
const { createClaimIndex } = require('../../lib/indexer/claims')
const { silentLog: log } = require('../../lib/support/log')
const { readFixture, restorePostgres, restoreWorld } = require('./history')

const fixture = readFixture('0.1.0')
const PAYER = fixture.signers.seller
const signersIn = async (db) => (await db.query('SELECT DISTINCT signer FROM seller_record')).map((row) => row.signer)

test('an index with one payer key is whole once it is migrated', async () => {
  const { db } = await restorePostgres(fixture.read('postgres.sql'))
  await migrate(db)
  expect(await readDeployment(db)).toMatchObject({ assets: [], depositsFrom: (await readIndexTop(db)) + 1 })
  expect(await signersIn(db)).toEqual([PAYER])
  const extrinsics = new Set((await db.query('SELECT id FROM seller_record')).map(({ id }) => id.split('-', 3).join()))
  expect(await createClaimIndex(db).countForOrders(PAYER)).toBe(extrinsics.size)
})

test('with several keys, no record is put down to one that did not sign it', async () => {
  const payers = [`0x${'11'.repeat(32)}`, PAYER]
  const { db } = await restorePostgres(fixture.read('postgres.sql'))
  await db.query(`UPDATE settlement.deployment SET facts = jsonb_set(facts, '{basis,payers}', $1)`, [
    JSON.stringify(payers),
  ])
  await migrate(db)
  expect(await signersIn(db)).toEqual([null])

  const world = await restoreWorld(fixture)
  const rpc = connectRpc({ urls: [world.seller.url], log })
  try {
    const options = { db, payers, finalized: (await createChain(rpc).finalized()).height, log }
    const pruned = { call: async () => null }
    await expect(fillSigners({ ...options, rpc: pruned })).rejects.toThrow(/a node that has the old blocks/)
    await fillSigners({ ...options, rpc: pruned, finalized: 0 })
    await fillSigners({ ...options, rpc })
    expect(await signersIn(db)).toEqual([PAYER])
    // Nothing is read a second time.
    await fillSigners({ ...options, rpc: pruned })
  } finally {
    await rpc.close()
    await world.stop()
  }
})
