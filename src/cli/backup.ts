import { cpSync, mkdtempSync, realpathSync, rmSync } from 'node:fs'
import { dirname, resolve } from 'node:path'
import type { DbConnection } from '../config/settings'
import { startEmbeddedPostgres } from '../db/embedded'
import { findServer, folderAt } from '../db/embedded/folder'
import { openPool } from '../db/pool'
import { backUp } from '../invoices/store/backup/backup'
import type { Context } from '../service/context'
import { existingFolder } from '../service/store'
import { isDiskFull } from '../support/disk'
import { FatalError, messageOf, UsageError } from '../support/errors'
import { jsonLine } from '../support/terminal'
import { printable } from '../support/text'

/** Postgres cannot start on a full disk, so a copy of its files is started beside the backup, and removed afterwards. */
function copyBeside(file: string, dir: string, { shutdown }: Context): string {
  try {
    const copy = mkdtempSync(`${resolve(file)}.store-`)
    shutdown.add(() => rmSync(copy, { recursive: true, force: true }))
    for (const part of ['cluster', 'password'] as const) {
      cpSync(realpathSync(folderAt(dir)[part]), folderAt(copy)[part], { recursive: true })
    }
    if (findServer(folderAt(dir))) throw new Error('the store was started meanwhile')
    return copy
  } catch (error) {
    throw new FatalError(
      `The disk that holds ${dir} is full, and the store cannot be copied to ${dirname(file)} (${messageOf(error)}). ` +
        'Name a file on a disk with room.',
    )
  }
}

async function locateStore(context: Context, file: string): Promise<DbConnection> {
  const settings = context.config.invoices()
  if (!settings) throw new UsageError('Invoices are off. Set MERCHANT_KEYS to turn them on.')
  if (settings.db) return settings.db
  const storage = context.config.storage()
  const [dir, bin] = [existingFolder(storage), storage.postgresBin]
  const cannotStart = !findServer(folderAt(dir)) && (await isDiskFull(dir))
  const starting = startEmbeddedPostgres({ dir: cannotStart ? copyBeside(file, dir, context) : dir, bin })
  context.shutdown.add(async () => (await starting.catch(() => undefined))?.stop())
  return (await starting).connection
}

/** It writes nothing to the store, and does not migrate it. */
export async function run(context: Context, [file = '']: string[], options: { json?: true }): Promise<void> {
  const { log, shutdown, signal, print } = context
  const db = await openPool(await locateStore(context, file), { log, setting: 'INVOICES_DB' }).catch(
    (error: unknown) => {
      throw new FatalError(`Cannot open the invoice store: ${messageOf(error)}`)
    },
  )
  shutdown.add(() => db.destroy())
  const report = await backUp(db, file, signal)
  const told = `Wrote ${file}. Invoices in it: ${report.invoices}. It holds secrets and buyers’ details, so keep it private.`
  print(options.json ? jsonLine({ file, ...report }) : printable(told))
}
