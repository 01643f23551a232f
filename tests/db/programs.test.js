const { chmodSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { startEmbeddedPostgres } = require('../../lib/db')
const { expand, findPrograms } = require('../../lib/db/embedded/programs')
const { checkEmbedded } = require('../../lib/ops/doctor/serving')
const { createShell } = require('../support/cli')

// In /tmp, where the user whom root picks for the server can reach it.
const root = mkdtempSync('/tmp/seller-squid-test-')
chmodSync(root, 0o755)
afterAll(() => rmSync(root, { recursive: true }))

/** An installation whose programs are shell scripts. */
function install(name, scripts, source = 'machine') {
  const bin = join(root, name, 'bin')
  mkdirSync(bin, { recursive: true })
  for (const [program, script] of Object.entries(scripts)) {
    writeFileSync(join(bin, program), `#!/bin/sh\n${script}\n`, { mode: 0o755 })
  }
  return { bin, source }
}
const server = (version) => ({ postgres: `echo "postgres (PostgreSQL) ${version}"`, initdb: 'exit 1' })

const clients = install('clients', { psql: '', initdb: '' })
const broken = install('broken', { postgres: 'exit 127', initdb: '' })
const v9 = install('pg-9.6', server('9.6.24'))
const v15 = install('pg-15', server('15.14 (Debian 15.14-0+deb12u1)'))
const npm = install('npm', server('17.10'), 'npm')
const first = (search) => findPrograms(search).next().value

test('clients alone, a server that does not run and one that is too old are passed over', () => {
  expect(first({ places: [clients, broken, v9, v15, npm] })).toEqual({ ...v15, version: '15.14' })
  expect(() => first({ places: [clients, broken, v9] })).toThrow(
    /12 or later[^]*broken.*does not run[^]*has version 9\.6\.24[^]*apt install postgresql`.*POSTGRES_BIN/,
  )
  expect(expand(join(root, 'pg-*'))).toEqual([v15.bin, v9.bin])
})

test('an existing folder gets its own major version, be it the npm copy, and doctor says whose it is', () => {
  const chosen = first({ places: [v15, npm], cluster: { path: 'data', major: 17 } })
  expect(checkEmbedded(chosen)).toMatchObject({ status: 'warn', message: expect.stringMatching(/17\.10.*npm/) })
})

test('a POSTGRES_BIN that does not fit is refused with the fix, and nothing else is tried', async () => {
  const shell = createShell()
  const cluster = join(shell.cwd, 'data', 'postgres', 'cluster')
  mkdirSync(cluster, { recursive: true })
  writeFileSync(join(cluster, 'PG_VERSION'), '17\n')
  const { code, stderr } = await shell.run(['migrate'], { env: { DATA_DIR: 'data', POSTGRES_BIN: v15.bin } })
  expect(stderr).toMatch(/made by Postgres 17[^]*POSTGRES_BIN .* has version 15\.14[^]*apt install postgresql-17/)
  expect([code, readdirSync(cluster)]).toEqual([1, ['PG_VERSION']])
  expect(() => first({ named: clients.bin })).toThrow(/POSTGRES_BIN .* lacks `postgres`/)
})

test('an installation that cannot make a cluster gives way to the next', async () => {
  const real = first({ user: process.getuid() === 0 ? { uid: 65534, gid: 65534 } : undefined })
  const postgres = await startEmbeddedPostgres({ places: [v15, real] })
  await postgres.stop()
  expect(postgres.programs).toEqual(real)
  if (process.env.CI === 'true') expect(real.source).toBe('machine')
})

test('a server that never gets ready is given up', async () => {
  const start = `echo $$ > "$2/postmaster.pid"; while /bin/sleep 0.1; do :; done`
  const { bin } = install('hung', {
    postgres: `[ "$1" = -D ] && { ${start}; }; ${server('15.1').postgres}`,
    initdb: '',
  })
  const dir = join(root, 'data')
  mkdirSync(join(dir, 'cluster'), { recursive: true })
  chmodSync(join(dir, 'cluster'), 0o777)
  writeFileSync(join(dir, 'cluster', 'PG_VERSION'), '15')
  await expect(startEmbeddedPostgres({ dir, bin, startMs: 500 })).rejects.toThrow(/did not start in .* within 0.5 s/)
})
