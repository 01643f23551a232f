import { migrate } from '../db'
import type { Context } from '../service/context'
import { requireServerPorts, startProcessing, startServers, warnAboutSettings } from '../service/services'
import { aborted } from './signals'

export async function run(context: Context): Promise<void> {
  warnAboutSettings(context)
  await requireServerPorts(context.settings())
  const applied = await migrate(await context.database({ migrated: false }))
  if (applied.length > 0) context.log.info({ applied }, 'Migrated the database')
  // The servers come first, so that /status can say why a processor is slow to start.
  await startServers(context)
  const { done } = await startProcessing(context)
  await Promise.race([done, aborted(context.signal)])
}
