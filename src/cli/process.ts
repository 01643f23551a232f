import type { Context } from '../service/context'
import { startProcessing, warnAboutSettings } from '../service/services'
import { aborted } from './signals'

export async function run(context: Context): Promise<void> {
  warnAboutSettings(context)
  const { done } = await startProcessing(context)
  await Promise.race([done, aborted(context.signal)])
}
