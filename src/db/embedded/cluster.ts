import { randomBytes } from 'node:crypto'
import { once } from 'node:events'
import { chownSync, mkdtempSync, renameSync, rmSync, writeFileSync } from 'node:fs'
import { join } from 'node:path'
import { FatalError } from '../../support/errors'
import { type Folder, readIfThere } from './folder'
import type { Launcher } from './launcher'

const INITDB_OPTIONS = ['--username=postgres', '--auth=scram-sha-256', '--encoding=UTF8', '--locale=C']

/** Makes the cluster aside and moves it into place, so that no half of one is ever left. False if `initdb` fails. */
export async function createCluster(
  folder: Folder,
  launcher: Launcher,
  durable: boolean,
  signal: AbortSignal,
): Promise<boolean> {
  const draft = mkdtempSync(join(folder.root, 'draft-'))
  try {
    const password = join(draft, 'password')
    writeFileSync(password, randomBytes(24).toString('hex'), { mode: 0o600 })
    if (launcher.user) for (const path of [draft, password]) chownSync(path, launcher.user.uid, launcher.user.gid)

    const initdb = launcher.start('initdb', draft, (dir) => [
      `--pgdata=${join(dir, 'cluster')}`,
      `--pwfile=${join(dir, 'password')}`,
      ...INITDB_OPTIONS,
      ...(durable ? [] : ['--no-sync']),
    ])
    const [code] = await once(initdb, 'exit', { signal }).catch((error: unknown) => {
      initdb.kill()
      if (signal.aborted) throw error
      return []
    })
    if (code !== 0) return false

    renameSync(password, folder.password)
    renameSync(join(draft, 'cluster'), folder.cluster)
    return true
  } finally {
    rmSync(draft, { recursive: true, force: true })
  }
}

export function startFailure(folder: Folder, when = ''): FatalError {
  const lastWords = (readIfThere(folder.log) ?? '').trim().split('\n').slice(-4).join('\n')
  return new FatalError(
    `Embedded Postgres did not start in ${folder.root}${when}. Mend this, or set POSTGRES_BIN or DB_URL:\n${lastWords}`,
  )
}
