// A small process that outlives its parent just long enough to tidy up. Its standard input closes however the
// parent ends, SIGKILL included, and until then carries the pid of each program that the parent starts.
// The last keeper to leave stops the server.
import { readdirSync, rmSync } from 'node:fs'
import { join } from 'node:path'
import { text } from 'node:stream/consumers'
import { setTimeout as sleep } from 'node:timers/promises'
import { findServer, folderAt, isRunning, readIfThere } from './folder'

const [root = '', lifetime] = process.argv.slice(2)
const folder = folderAt(root)
const remove = (path: string): void => rmSync(path, { recursive: true, force: true, maxRetries: 5 })
const inUse = (): boolean => readdirSync(folder.leases).some((pid) => isRunning(Number(pid), 'keeper'))

async function leave(programs: number[]): Promise<void> {
  // A server that is only just starting cannot be found yet.
  const isOurs = (pid: number): boolean => isRunning(pid, 'postgres') || isRunning(pid, 'initdb')
  while (!findServer(folder) && programs.some(isOurs)) await sleep(10)
  remove(join(folder.leases, String(process.pid)))
  if (inUse()) return

  const copy = readIfThere(folder.copyNote)
  const server = findServer(folder)
  if (server) {
    // Postgres takes SIGINT as "close cleanly now", and SIGQUIT as "do not even write a checkpoint".
    process.kill(server.pid, lifetime === 'throwaway' ? 'SIGQUIT' : 'SIGINT')
    while (isRunning(server.pid, 'postgres')) await sleep(10)
  }
  if (inUse()) return
  if (copy) [copy, folder.copyNote].forEach(remove)
  if (lifetime === 'throwaway') remove(root)
}

// A service manager may signal every process at once; the parent still needs the database while it stops.
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => undefined)
void text(process.stdin).then((pids) => leave(pids.split('\n').map(Number)))
