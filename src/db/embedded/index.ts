import { spawn } from 'node:child_process'
import { once } from 'node:events'
import { existsSync, linkSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import type { Socket } from 'node:net'
import { tmpdir } from 'node:os'
import { basename, dirname, join, resolve } from 'node:path'
import { setTimeout as sleep } from 'node:timers/promises'
import type { DbConnection } from '../../config/settings'
import { isDiskFull } from '../../support/disk'
import { FatalError, messageOf } from '../../support/errors'
import { freePort } from '../../support/ports'
import { processExists } from '../../support/processes'
import { within } from '../../support/within'
import { createCluster, startFailure } from './cluster'
import { type Folder, findServer, folderAt, isRunning, readIfThere } from './folder'
import { createLauncher, type Launcher, serverUser } from './launcher'
import { handOver, notOurs } from './ownership'
import { findPrograms, type Programs, type Search } from './programs'

export interface EmbeddedPostgres {
  url: string
  connection: DbConnection
  programs: Programs
  /** False once this server has ended, even if another has been started on its data. */
  isAlive(): boolean
  /** Lets go of the server, which stops once no other process uses it. The end of this process does the same. */
  stop(): Promise<void>
}

export interface EmbeddedOptions extends Pick<Search, 'places'> {
  dir?: string
  /** POSTGRES_BIN. */
  bin?: string
  /** How long the server may take to be ready. */
  startMs?: number
}

interface Lease {
  file: string
  /** Tells the keeper of a program that must not outlive the lease. */
  watch(pid: number): void
  release(): Promise<void>
  /** Aborts when the start has taken too long. */
  overdue: AbortSignal
}

const POLL_MS = 20
const START_ATTEMPTS = 5
/** Enough to recover from a crash on a slow disk. */
const START_MS = 600_000
const STOP_MS = 60_000
const SETTINGS = ['listen_addresses=127.0.0.1', 'unix_socket_directories=', 'log_checkpoints=off']
const THROWAWAY_SETTINGS = ['fsync=off', 'synchronous_commit=off', 'full_page_writes=off', 'max_connections=300']

/**
 * Starts Postgres on a free loopback port with its data in `dir`, or joins the server already running there.
 * With no `dir` the server is a throwaway: fast, not crash-safe, and deleted when it stops.
 */
export async function startEmbeddedPostgres(options: EmbeddedOptions = {}): Promise<EmbeddedPostgres> {
  const { dir } = options
  const folder = folderAt(dir === undefined ? mkdtempSync(join(tmpdir(), 'seller-squid-postgres-')) : resolve(dir))
  try {
    return await startIn(folder, options)
  } catch (error) {
    if (!(await isDiskFull(existsSync(folder.root) ? folder.root : dirname(folder.root)))) {
      throw notOurs(folder.root) ?? error
    }
    throw new FatalError(
      `The disk that holds ${folder.root} is full, so its database cannot start. Make room on it, and delete nothing in that folder.`,
    )
  }
}

async function startIn(
  folder: Folder,
  { dir, bin, places, startMs = START_MS }: EmbeddedOptions,
): Promise<EmbeddedPostgres> {
  const durable = dir !== undefined
  const lease = takeLease(folder, durable, AbortSignal.timeout(startMs))
  try {
    const running = findServer(folder)
    const port = running?.ready ? running.port : await startOnce(folder, lease, durable, { named: bin, places })
    const url = `postgres://postgres:${readFileSync(folder.password, 'utf8')}@127.0.0.1:${port}/postgres`
    const pid = findServer(folder)?.pid
    // Not by the lock file: a process that is short of file descriptors could not read it.
    const isAlive = (): boolean => pid !== undefined && processExists(pid)
    const programs: Programs = JSON.parse(readFileSync(folder.programsNote, 'utf8'))
    return { url, connection: { url }, programs, isAlive, stop: lease.release }
  } catch (error) {
    const isOverdue = (error as Error).name === 'AbortError'
    const failure = isOverdue ? startFailure(folder, ` within ${startMs / 1000} s`) : error
    await lease.release()
    throw failure
  }
}

function takeLease(folder: Folder, durable: boolean, overdue: AbortSignal): Lease {
  try {
    mkdirSync(folder.leases, { recursive: true, mode: 0o700 })
  } catch (error) {
    throw new FatalError(`Cannot keep a database in ${folder.root} (${messageOf(error)}). Set DATA_DIR or DB_URL.`)
  }
  const args = [join(__dirname, 'keeper.js'), folder.root, durable ? 'durable' : 'throwaway']
  const keeper = spawn(process.execPath, args, { stdio: ['pipe', 'ignore', 'ignore'], detached: true, env: {} })
  const gone = once(keeper, 'exit')
  const file = join(folder.leases, String(keeper.pid))
  keeper.stdin.on('error', () => undefined)
  keeper.unref()
  ;(keeper.stdin as Socket).unref()
  // Empty, so that a server can be joined on a full disk.
  writeFileSync(file, '')
  return {
    file,
    overdue,
    watch: (pid) => void keeper.stdin.write(`${pid}\n`),
    async release() {
      keeper.ref()
      keeper.stdin.end()
      // The keeper goes on without us if the server is slow to stop.
      await within(STOP_MS, gone).catch(() => keeper.unref())
    },
  }
}

/** Linking is atomic, so of several processes that start at once, one makes the cluster and the others join it. */
async function lockStart(folder: Folder, lease: Lease): Promise<void> {
  writeFileSync(lease.file, basename(lease.file))
  for (;;) {
    try {
      return linkSync(lease.file, folder.startLock)
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== 'EEXIST') throw error
    }
    const holder = readIfThere(folder.startLock)
    if (holder !== undefined && !isRunning(Number(holder), 'keeper')) rmSync(folder.startLock, { force: true })
    await sleep(POLL_MS, undefined, { signal: lease.overdue })
  }
}

async function startOnce(folder: Folder, lease: Lease, durable: boolean, search: Search): Promise<number> {
  await lockStart(folder, lease)
  return ensureServer(folder, lease, durable, search).finally(() => rmSync(folder.startLock, { force: true }))
}

/** Picks the programs for the folder's cluster, and makes the cluster if there is none. */
async function prepare(folder: Folder, lease: Lease, durable: boolean, search: Search): Promise<Launcher> {
  const major = parseInt(readIfThere(join(folder.cluster, 'PG_VERSION')) ?? '')
  const cluster = major ? { path: folder.root, major } : undefined
  for (const programs of findPrograms({ ...search, cluster, user: serverUser(folder) })) {
    const launcher = createLauncher(folder, programs, lease.watch)
    // An installation may tell its version and yet lack the files from which a cluster is made.
    if (!existsSync(folder.cluster) && !(await createCluster(folder, launcher, durable, lease.overdue))) continue
    writeFileSync(folder.programsNote, JSON.stringify(programs))
    return launcher
  }
  throw startFailure(folder)
}

async function ensureServer(folder: Folder, lease: Lease, durable: boolean, search: Search): Promise<number> {
  const running = await waitForServer(folder, lease, () => findServer(folder) !== undefined)
  if (running) return running

  handOver(folder, serverUser(folder))
  const launcher = await prepare(folder, lease, durable, search)

  // Another program can take the port first, and the children of a killed server take a moment to leave.
  for (let attempt = 1; attempt <= START_ATTEMPTS; attempt++) {
    disownLockFile(folder)
    const settings = [`port=${await freePort()}`, ...SETTINGS, ...(durable ? [] : THROWAWAY_SETTINGS)]
    const server = launcher.start('postgres', folder.cluster, (dir) => ['-D', dir, ...settings.map((s) => `--${s}`)])
    await once(server, 'spawn')
    server.unref()
    const port = await waitForServer(folder, lease, () => server.exitCode === null && server.signalCode === null)
    if (port) return port
    await sleep(attempt * 200)
  }
  throw startFailure(folder)
}

async function waitForServer(folder: Folder, lease: Lease, mayCome: () => boolean): Promise<number | undefined> {
  for (; mayCome(); await sleep(POLL_MS, undefined, { signal: lease.overdue })) {
    const server = findServer(folder)
    if (server?.ready) return server.port
  }
  return undefined
}

/**
 * After a crash the lock file's pid may be a zombie's or another program's, which Postgres would take for a live
 * server. The rest of the file stays: by it Postgres checks that no child of the old server still writes.
 */
function disownLockFile(folder: Folder): void {
  const lock = readIfThere(folder.pidFile)
  if (lock === undefined || findServer(folder)) return
  if (lock === '') rmSync(folder.pidFile)
  else writeFileSync(folder.pidFile, lock.replace(/^\d+/, String(2 ** 31 - 1)))
}
