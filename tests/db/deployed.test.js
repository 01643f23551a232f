const { once } = require('node:events')
const { createServer } = require('node:http')
const { startNetwork } = require('../../lib/sandbox')
const { freePort } = require('../../lib/support/ports')
const { createShell, envFor, operational } = require('../support/cli')
const { freshDatabase } = require('../support/database')
const { describeWith } = require('../support/installed')
const { startPgBouncer } = require('../support/pgbouncer')

const shell = createShell()
let network
beforeAll(async () => (network = await startNetwork({ blockTime: 200 })))
afterAll(() => shell.stopAll().finally(network.stop))

/** What `doctor` says of the databases and the ports. */
async function doctor(env) {
  const { findings } = JSON.parse((await shell.run(['doctor', '--json'], { env })).stdout)
  return findings
    .filter(({ check }) => /database|pending|ports/.test(check))
    .map(({ status, check, message, fix = '' }) => `${status} ${check}: ${message} ${fix}`)
}

describeWith('pgbouncer', 'a seller with all its databases behind PgBouncer', () => {
  test.each(['session', 'transaction'])('sells in %s mode, and doctor finds no fault meanwhile', async (mode) => {
    const pooler = await startPgBouncer((await freshDatabase({ migrated: false })).url, mode)
    const ports = { GQL_PORT: await freePort(), WEB_PORT: await freePort() }
    const env = { ...envFor(network), ...ports, DB_URL: pooler.url, PENDING_ORDERS_DB: pooler.url }
    const seller = shell.start(['run'], { env })
    try {
      const [, graphql] = await seller.says(/"graphql":"(.*?)"/)
      await operational(graphql)
      const buyer = { BUYER_SURI: '//Bob', SELLER_RPC_URL: network.sellerUrl }
      const [bought, findings] = await Promise.all([
        shell.run(['buy', `${mode}-mode.sub`, '--graphql', graphql], { env: buyer }),
        doctor(env),
      ])
      expect(bought).toMatchObject({ code: 0 })
      expect(findings).toEqual(
        [/^ok database/, /^ok API database/, /^ok pending/, /^ok ports: A seller .*GQL_PORT.* A seller .*WEB_PORT/].map(
          (line) => expect.stringMatching(line),
        ),
      )
      expect(seller.output.stderr).not.toMatch(/Postgres|could not (use|store)|Cannot sweep/i)
    } finally {
      await seller.stop()
      await pooler.stop()
    }
  })
})

test('doctor fails on a user who cannot write, a store that cannot open and a port that a stranger has', async () => {
  const { db, url } = await freshDatabase()
  const name = new URL(url).pathname.slice(1)
  await db.query(`CREATE ROLE ${name} LOGIN PASSWORD 'only reads';
    GRANT CREATE ON DATABASE ${name} TO ${name};
    GRANT USAGE ON SCHEMA settlement, webhook TO ${name};
    GRANT SELECT ON ALL TABLES IN SCHEMA public, settlement, webhook TO ${name}`)
  const stranger = createServer((_, response) => response.end('OK')).listen(0, '127.0.0.1')
  await once(stranger, 'listening')
  const findings = await doctor({
    ...envFor(network),
    DB_URL: Object.assign(new URL(url), { username: name, password: 'only reads' }).href,
    PENDING_ORDERS_DB: shell.cwd,
    WEB_PORT: stranger.address().port,
  }).finally(() => stranger.close())
  expect(findings).toEqual(
    [/^fail database: permission denied.*Grant/, /^ok API/, /^fail pending.*SQLite/, /^fail ports.*WEB_PORT/].map(
      (line) => expect.stringMatching(line),
    ),
  )
})
