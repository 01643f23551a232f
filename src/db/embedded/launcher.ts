import { type ChildProcess, spawn } from 'node:child_process'
import {
  chmodSync,
  closeSync,
  cpSync,
  mkdtempSync,
  openSync,
  readdirSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs'
import { dirname, join } from 'node:path'
import { type Folder, readIfThere } from './folder'
import { type Programs, type User, versionOf } from './programs'

/** How to run Postgres's programs on this machine. */
export interface Launcher {
  /** Postgres refuses to run as root, so root runs it as this user. */
  user?: User
  /** Starts a program that works in `dir`. `args` is given the path by which the program finds that folder. */
  start(name: 'initdb' | 'postgres', dir: string, args: (dir: string) => string[]): ChildProcess
}

const NOBODY: User = { uid: 65534, gid: 65534 }

export function createLauncher(folder: Folder, programs: Programs, onStart: (pid: number) => void): Launcher {
  const user = serverUser(folder)
  const outOfReach = user && programs.source === 'npm' && !versionOf(programs.bin, user)
  const bin = outOfReach ? join(copyBinaries(dirname(programs.bin), folder), 'bin') : programs.bin
  return {
    user,
    start(name, dir, args) {
      // Through an open handle, the user needs no right to the folders above, such as root's home.
      const handles = user && process.platform === 'linux' ? [openSync(dir, 'r')] : []
      const log = openSync(folder.log, 'a')
      try {
        const child = spawn(join(bin, name), args(handles.length > 0 ? '/proc/self/fd/3' : dir), {
          ...user,
          cwd: bin,
          env: { LC_ALL: 'C' },
          stdio: ['ignore', log, log, ...handles],
          // Ctrl-C must reach only us, so that the database is the last thing to stop.
          detached: true,
          windowsHide: true,
        })
        if (child.pid) onStart(child.pid)
        return child
      } finally {
        for (const handle of [log, ...handles]) closeSync(handle)
      }
    },
  }
}

/** Undefined unless we are root. */
export function serverUser(folder: Folder): User | undefined {
  if (process.getuid?.() !== 0) return undefined
  const owner = statSync(folder.cluster, { throwIfNoEntry: false })
  if (owner && owner.uid !== 0) return { uid: owner.uid, gid: owner.gid }
  const [, uid, gid] = /^postgres:[^:]*:(\d+):(\d+):/m.exec(readIfThere('/etc/passwd') ?? '') ?? []
  return uid ? { uid: Number(uid), gid: Number(gid) } : NOBODY
}

/** For a package installed where only root can read. The copy is in /tmp because TMPDIR may be private too. */
function copyBinaries(installed: string, folder: Folder): string {
  const earlier = readIfThere(folder.copyNote)
  if (earlier) rmSync(earlier, { recursive: true, force: true })
  const copy = mkdtempSync('/tmp/seller-squid-binaries-')
  writeFileSync(folder.copyNote, copy)
  cpSync(installed, copy, { recursive: true, dereference: true })
  for (const entry of ['', ...readdirSync(copy, { recursive: true, encoding: 'utf8' })]) {
    chmodSync(join(copy, entry), 0o755)
  }
  return copy
}
