import { existsSync, readFileSync, statSync } from 'node:fs'
import { join } from 'node:path'
import { processExists } from '../../support/processes'

/** What an embedded server keeps in its folder. */
export interface Folder {
  root: string
  /** Postgres's own files. */
  cluster: string
  pidFile: string
  password: string
  log: string
  /** One empty file for each process that uses the server, named for its keeper's pid. */
  leases: string
  /** Exists while one process starts the server, and holds that process's keeper's pid. */
  startLock: string
  /** Names the temporary copy of the binaries, when one was needed. */
  copyNote: string
  /** Says which installation of Postgres the server was last started from. */
  programsNote: string
}

export function folderAt(root: string): Folder {
  return {
    root,
    cluster: join(root, 'cluster'),
    pidFile: join(root, 'cluster', 'postmaster.pid'),
    password: join(root, 'password'),
    log: join(root, 'postgres.log'),
    leases: join(root, 'leases'),
    startLock: join(root, 'starting'),
    copyNote: join(root, 'binaries'),
    programsNote: join(root, 'programs.json'),
  }
}

export function readIfThere(path: string): string | undefined {
  try {
    return readFileSync(path, 'utf8')
  } catch {
    return undefined
  }
}

/** Where the system can tell, a zombie or another program that was given the same pid does not count. */
export function isRunning(pid: number, program: string): boolean {
  if (!(pid > 0)) return false
  if (existsSync('/proc/self/cmdline')) return readIfThere(`/proc/${pid}/cmdline`)?.includes(program) ?? false
  return processExists(pid)
}

/** A copy of a folder has the lock file of the original's server. Where the system does not tell, it counts as ours. */
function worksIn(pid: number, cluster: string): boolean {
  try {
    const [its, ours] = [statSync(`/proc/${pid}/cwd`), statSync(cluster)]
    return its.dev === ours.dev && its.ino === ours.ino
  } catch {
    return true
  }
}

/** The server that is running in the folder, as its lock file describes it. */
export function findServer(folder: Folder): { pid: number; port: number; ready: boolean } | undefined {
  const [pid, , , port, , , , status] = (readIfThere(folder.pidFile) ?? '').split('\n')
  if (!isRunning(Number(pid), 'postgres') || !worksIn(Number(pid), folder.cluster)) return undefined
  return { pid: Number(pid), port: Number(port), ready: status?.trim() === 'ready' }
}
