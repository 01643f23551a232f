import type { Context } from '../service/context'
import { requireServerPorts, startServers, warnAboutSettings } from '../service/services'
import { aborted } from './signals'

export async function run(context: Context): Promise<void> {
  warnAboutSettings(context)
  await requireServerPorts(context.settings())
  await startServers(context)
  await aborted(context.signal)
}
