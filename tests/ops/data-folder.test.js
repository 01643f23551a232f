// What can befall the folder of the embedded databases. Only root can stage these.
const { execFileSync, spawnSync } = require('node:child_process')
const { randomBytes } = require('node:crypto')
const { chmodSync, mkdtempSync, readdirSync, rmSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { startEmbeddedPostgres } = require('../../lib/db')
const { createInvoiceStore, openStoreDatabase } = require('../../lib/invoices/store')
const { writeTill } = require('../../lib/invoices/store/till')
const { checkBackupFile } = require('../../lib/invoices/store/backup/file')
const { createShell } = require('../support/cli')
const { tempFolder } = require('../support/folders')
const { MERCHANT_KEY } = require('../support/invoices')
const { until } = require('../support/wait')
const { makeInvoice, quickly, monitor, TILL } = require('../invoices/backup/stores')

const asRoot = process.getuid?.() === 0 ? test : test.skip

async function startStore(dataDir) {
  const server = await startEmbeddedPostgres({ dir: join(dataDir, 'invoices') })
  const db = await openStoreDatabase(server.connection)
  const stop = async () => (db.isInitialized && (await db.destroy()), server.stop())
  return { ...createInvoiceStore({ db, perSecond: 50, ...quickly }), url: server.url, stop }
}

asRoot(
  'a data folder that root has copied starts as a store of its own, and another user is told the command',
  async () => {
    // Where another user can reach it.
    const open = mkdtempSync('/tmp/seller-squid-test-')
    const [original, copy] = [tempFolder(), join(open, 'a copy')]
    const running = [await startStore(original)]
    try {
      await writeTill(running[0].db, TILL)
      const { id } = await makeInvoice(running[0])
      await running[0].db.query('CHECKPOINT')
      execFileSync('cp', ['-r', original, copy])
      chmodSync(open, 0o755)
      chmodSync(copy, 0o755)

      const script = `
      const { startEmbeddedPostgres } = require(${JSON.stringify(require.resolve('../../lib/db/embedded'))})
      process.setgid(4321), process.setuid(4321)
      startEmbeddedPostgres({ dir: process.argv[1] }).catch((error) => console.log(error.message))`
      const { stdout } = spawnSync(process.execPath, ['-e', script, join(copy, 'invoices')], { encoding: 'utf8' })
      expect(stdout).toContain(`sudo chown -R 4321:4321 '${copy}'`)

      running.push(await startStore(copy))
      expect(running[1].url).not.toBe(running[0].url)
      expect(await running[1].get(id)).toBeDefined()
    } finally {
      for (const store of running) await store.stop()
      rmSync(open, { recursive: true })
    }
  },
)

describe('a disk that is really full', () => {
  const disk = tempFolder()
  const mount = () => spawnSync('mount', ['-t', 'tmpfs', '-o', 'size=120m', 'tmpfs', disk]).status === 0
  const unmount = () => spawnSync('umount', ['--lazy', disk])
  const canMount = mount()
  if (canMount) unmount()

  ;(canMount ? test : test.skip)('is a problem that names it, and the store is backed up to another', async () => {
    const shell = createShell()
    const backUp = async (file) => {
      const result = await shell.run(['backup', file], { env: { DATA_DIR: disk, MERCHANT_KEYS: MERCHANT_KEY } })
      return result.code === 0 ? (await checkBackupFile(join(shell.cwd, file))).genesisHash : result.stderr
    }
    const says = (get, expected) =>
      until(async () => {
        const { problems } = await get('/status')
        return problems.find(({ code }) => code === 'DiskFull')?.message === expected
      })
    const fill = () => expect(() => writeFileSync(join(disk, 'filler'), Buffer.alloc(120 * 2 ** 20))).toThrow(/ENOSPC/)
    let store
    mount()
    try {
      store = await startStore(disk)
      await writeTill(store.db, TILL)
      await makeInvoice(store)
      // To a seller with INVOICES_DB, it is another machine's disk.
      const [embedded, remote] = [await monitor(store, { dataDir: disk, isEmbedded: true }), await monitor(store)]

      fill()
      await says(embedded, 'The disk that holds DATA_DIR is full.')
      await expect(makeInvoice(store, { long: randomBytes(20_000).toString('hex') })).rejects.toThrow(/No space/)
      await says(remote, 'The disk that holds the invoice store at INVOICES_DB is full.')
      expect(await backUp('running.gz')).toBe(TILL.genesisHash)
      expect(await backUp(join(disk, 'here.gz'))).toMatch(/^Cannot write .*no space left.*\n$/)
      rmSync(join(disk, 'filler'))
      await Promise.all([says(embedded, undefined), says(remote, undefined)])

      await store.stop()
      fill()
      await expect(startStore(disk)).rejects.toThrow(`The disk that holds ${disk}/invoices is full`)
      expect(await backUp('stopped.gz')).toBe(TILL.genesisHash)
      expect(readdirSync(shell.cwd)).toEqual(['running.gz', 'stopped.gz'])
    } finally {
      await store?.stop()
      unmount()
    }
  })
})
