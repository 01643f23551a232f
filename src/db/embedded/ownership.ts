// A data folder that was copied or unpacked belongs to whoever did that, and Postgres opens only its own user's.
import { accessSync, chmodSync, constants, existsSync, lchownSync, lstatSync, readdirSync, realpathSync } from 'node:fs'
import { dirname, join } from 'node:path'
import { FatalError } from '../../support/errors'
import type { Folder } from './folder'
import type { User } from './programs'

/** Follows no link. A folder is listed only after it has been given. */
function* pathsUnder(path: string): Generator<string> {
  yield path
  if (!lstatSync(path, { throwIfNoEntry: false })?.isDirectory()) return
  for (const name of readdirSync(path)) yield* pathsUnder(join(path, name))
}

/** Gives the cluster to the `user` as whom root will run the server, and closes it to others, as Postgres demands. */
export function handOver(folder: Folder, user: User | undefined): void {
  if (!existsSync(folder.cluster)) return
  const cluster = realpathSync(folder.cluster)
  for (const path of user ? pathsUnder(cluster) : []) {
    const found = lstatSync(path)
    // A file with a second name may be anybody's, outside the cluster.
    if (user && found.uid === 0 && !(found.isFile() && found.nlink > 1)) lchownSync(path, user.uid, user.gid)
  }
  if (lstatSync(cluster).mode & 0o027) chmodSync(cluster, 0o700)
}

const OURS = /^(postgres|invoices|backups|pending-orders\.sqlite.*)$/

function isClosed(folder: string): boolean {
  try {
    accessSync(folder, constants.R_OK | constants.X_OK)
    return false
  } catch {
    return existsSync(folder)
  }
}

const forShell = (text: string): string => (/^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", `'\\''`)}'`)

/** For a folder with something in it that this user may not use: an error with the command that mends it. */
export function notOurs(root: string): FatalError | undefined {
  const [uid, gid] = [process.getuid?.(), process.getgid?.()]
  if (!uid) return undefined
  const data = dirname(root)
  // Where the data folder cannot be entered, it alone is looked at.
  const top = isClosed(data) ? data : existsSync(root) ? root : undefined
  for (const path of top ? pathsUnder(realpathSync(top)) : []) {
    const owner: number = lstatSync(path, { throwIfNoEntry: false })?.uid ?? uid
    if (owner === uid) continue
    // DATA_DIR may also hold things that are not ours to take.
    const copied = top === data || readdirSync(data).every((name) => OURS.test(name)) ? data : root
    return new FatalError(
      `${path} belongs to user ${owner}, as after a copy, and this is user ${uid}. Run seller-squid as its owner, or:\n` +
        `  sudo chown -R ${uid}:${gid} ${forShell(copied)}`,
    )
  }
  return undefined
}
