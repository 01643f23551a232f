import { PROCESSOR_DOWN, problemsAt, readHeartbeat } from '../db/heartbeat'
import { emptyIndex } from '../db/migrate'
import type { Context } from '../service/context'
import { FatalError } from '../support/errors'
import { confirm } from './confirm'

export async function run(
  { database, print, signal }: Context,
  _args: string[],
  { yes }: { yes?: true },
): Promise<void> {
  const db = await database()
  print('The index will be read again from SELLER_START_BLOCK, so the node must still have those blocks.')
  if (!yes) await confirm('empty the index', signal)
  // A processor that went on would index with the keys that it started with.
  if (!problemsAt(await readHeartbeat(db), Date.now()).some(({ code }) => code === PROCESSOR_DOWN.code)) {
    throw new FatalError('A processor is using the index. Stop it, and run this again. Nothing was changed.')
  }
  await emptyIndex(db)
  print('The index is empty, and the invoice store is as it was. Start the seller.')
}
