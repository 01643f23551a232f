const { join } = require('node:path')
const { openPendingDatabase } = require('../../../lib/api/graphql/pending/database')
const { createPendingStore } = require('../../../lib/api/graphql/pending/store')
const { tempFolder } = require('../../support/folders')

test('a statement that fails takes no other of its commit with it', async () => {
  const { run, close } = await openPendingDatabase(join(tempFolder(), 'group.sqlite'))
  const spend = (nonce) => run('INSERT INTO spent_token VALUES (1, ?)', [nonce])
  const results = await Promise.allSettled(['a', 'a', 'b'].map(spend))
  expect(results.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled'])
  expect(await run('SELECT nonce FROM spent_token', [])).toEqual([{ nonce: 'a' }, { nonce: 'b' }])
  await close()
})

test('no look-up scans the table', async () => {
  const stored = await openPendingDatabase(join(tempFolder(), 'plans.sqlite'))
  const plans = []
  const explain = async (sql, parameters) => {
    plans.push(...(await stored.run(`EXPLAIN QUERY PLAN ${sql}`, parameters)).map(({ detail }) => detail))
    return []
  }
  const store = createPendingStore({ prefix: '', run: explain, runAlone: (_, ...statement) => explain(...statement) })
  const account = `0x${'11'.repeat(32)}`
  await store.byIds(['a.sub', 'b.sub'], 0)
  for (const role of ['account', 'signer', 'target']) await store.byAccount(role, account, 0, 10)
  await store.insert(
    { id: 'a.sub', account, signer: account, target: null, destination: '', clientId: account },
    1,
    0,
    9,
  )
  await stored.close()
  const reads = plans.filter((step) => step.includes(' pending_order'))
  expect(reads).toHaveLength(6)
  for (const step of reads) expect(step).toMatch(/^SEARCH .* \((id|account|signer|target)=\?\)$/)
})

test('a file that cannot be opened names its setting', async () => {
  await expect(openPendingDatabase(tempFolder())).rejects.toThrow(/PENDING_ORDERS_DB/)
})
