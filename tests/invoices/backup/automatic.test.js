const { readdirSync, rmSync, statSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { createStoreAccess } = require('../../../lib/service/store')
const { MIGRATIONS, storeVersion } = require('../../../lib/invoices/store/migrations')
const { checkBackupFile } = require('../../../lib/invoices/store/backup/file')
const { backupFileIn, listBackups } = require('../../../lib/invoices/store/backup/folder')
const { restore } = require('../../../lib/invoices/store/backup/restore')
const { checkBackups } = require('../../../lib/invoices/checks/backups')
const { silentLog: log } = require('../../../lib/support/log')
const { createShutdown } = require('../../../lib/support/shutdown')
const { freshDatabase } = require('../../support/database')
const { tempFolder } = require('../../support/folders')
const { until } = require('../../support/wait')
const { backupsOf, clock, makeInvoice, openStore, quickly, monitor, TILL } = require('./stores')

const HOUR = 3_600_000

async function shop(dir = tempFolder()) {
  const store = await openStore()
  await makeInvoice(store)
  return { store, dir, round: backupsOf(store, dir) }
}

const onlyFolder = (dir) => join(dir, readdirSync(dir)[0])

test('a backup is made at once, then each hour and after a restore, and a twin adds none', async () => {
  const { store, dir, round } = await shop()
  const count = async () => (await listBackups(onlyFolder(dir))).length
  await round()
  await backupsOf(store, dir)()
  const [{ file }] = await listBackups(onlyFolder(dir))
  expect([await count(), statSync(file).mode & 0o777]).toEqual([1, 0o600])
  clock.jump(HOUR - 60_000)
  await round()
  expect(await count()).toBe(1)
  clock.jump(60_000)
  await round()
  expect(await count()).toBe(2)
  await restore(store.db, file, quickly)
  await round()
  expect(await count()).toBe(3)
})

test('two years of hourly backups are thinned with age, but for the last before a migration, and others’ files', async () => {
  const { dir, round } = await shop()
  await round()
  const folder = onlyFolder(dir)
  const [{ series, time }] = await listBackups(folder)
  const hours = [...Array(60).keys(), ...Array.from({ length: 730 }, (_, day) => 24 * (day + 3))]
  for (const ago of hours) writeFileSync(backupFileIn(folder, series, time - ago * HOUR - 1), '')
  const beforeMigration = backupFileIn(folder, 'v1-00000000', time - 20_000 * HOUR)
  for (const file of [beforeMigration, join(folder, 'mine.gz')]) writeFileSync(file, '')

  clock.jump(HOUR)
  await round()
  const ages = (await listBackups(folder)).map((each) => (clock.now() - each.time) / HOUR)
  const within = (from, to) => ages.filter((age) => age >= from && age < to).length
  expect(within(0, 23.5)).toBeGreaterThanOrEqual(23)
  expect(within(25, 28 * 24)).toBeGreaterThanOrEqual(25)
  expect(within(31 * 24, 366 * 24)).toBeGreaterThanOrEqual(9)
  expect(ages.length).toBeLessThanOrEqual(24 + 30 + 12 + 1)
  expect(readdirSync(folder).map((name) => join(folder, name))).toEqual(
    expect.arrayContaining([beforeMigration, join(folder, 'mine.gz')]),
  )
})

test('a store that began empty leaves the real store’s backups alone', async () => {
  const { dir, round } = await shop()
  await round()
  const folder = onlyFolder(dir)
  const real = readdirSync(folder)
  const second = await openStore()
  const secondRound = backupsOf(second, dir)
  await secondRound()
  expect(readdirSync(dir)).toHaveLength(1)
  await makeInvoice(second)
  await secondRound()
  expect([readdirSync(dir).length, readdirSync(folder)]).toEqual([2, real])
})

test.each([
  ['is backed up before it is migrated', (dir) => dir, 1],
  ['is migrated though it cannot be backed up', () => join(__filename, 'below-a-file'), 0],
])('a store of release 0.2.0 %s', async (_name, backupDirIn, backups) => {
  const [{ db, connection }, dir] = [await freshDatabase({ migrated: false }), tempFolder()]
  await db.query('CREATE SCHEMA invoices; CREATE TABLE invoices.version AS SELECT 3 AS version')
  for (const migration of MIGRATIONS.slice(0, 3)) await db.query(migration)
  await db.query('INSERT INTO invoices.till (till, height) VALUES ($1, 5)', [{ ...TILL, tokens: [] }])
  const shutdown = createShutdown(() => {})
  const settings = { db: connection, backupDir: backupDirIn(dir), perSecond: 1 }
  await createStoreAccess({ settings, storage: { dataDir: dir }, log, shutdown })
    .open()
    .finally(shutdown.run)

  const [{ id }] = await db.query('SELECT store_id AS id FROM invoices.backup')
  const saved = await listBackups(join(dir, `store-${id}`))
  expect(await Promise.all(saved.map(({ file }) => checkBackupFile(file)))).toMatchObject(
    Array(backups).fill({ version: 3 }),
  )
  expect(await storeVersion(db)).toBe(MIGRATIONS.length)
})

test('a backup that fails or is old is a warning for /status, the metrics and doctor, and no problem', async () => {
  const dir = join(tempFolder(), 'backups')
  const { store, round } = await shop(dir)
  const settings = { invoices: { backupDir: dir, db: {} } }
  const get = await monitor(store)
  const doctor = async () =>
    (await checkBackups(settings, async () => store, clock.now())).map((each) => `${each.status}: ${each.message}`)
  const codesIn = (metrics) => [...metrics.matchAll(/^seller_squid_warning{code="(\w+)"} 1/gm)].map(([, code]) => code)
  const warnsOf = (...codes) =>
    until(async () => {
      const shown = [(await get('/status')).warnings.map(({ code }) => code), codesIn(await get('/metrics'))]
      return shown.every((each) => each.join() === codes.join())
    })
  await round()
  expect(await doctor()).toEqual([expect.stringMatching(/^ok: .*The last was/)])

  rmSync(dir, { recursive: true })
  writeFileSync(dir, '')
  clock.jump(4 * HOUR)
  await round()
  await warnsOf('BackupFailed', 'BackupOld')
  expect(await doctor()).toEqual([/^warn: .*ENOTDIR/, /^warn: .*hours old/].map((each) => expect.stringMatching(each)))
  expect((await get('/status')).problems.map(({ code }) => code)).toEqual(['ProcessorDown'])

  rmSync(dir)
  clock.jump(60_000)
  await round()
  await warnsOf()
  clock.jump(4 * HOUR)
  await warnsOf('BackupOld')
  await backupsOf(store, undefined)()
  await warnsOf()
})
