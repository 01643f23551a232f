import type { DataSource } from 'typeorm'
import type { Settings } from '../../config/settings'
import type { Problem } from '../../db/heartbeat'
import { isStillFull } from '../../db/pool/full'
import { cached } from '../../support/cached'
import { isDiskFull } from '../../support/disk'
import { within } from '../../support/within'

const LOOK_EVERY_MS = 1000
/** Less than a liveness probe's wait. A disk that takes longer is judged by its last answer. */
const ANSWER_MS = 100

/** Names each full disk by the setting that leads to it, since the message is public. */
export function watchDisks(settings: Settings, index: DataSource, store?: DataSource): () => Promise<Problem[]> {
  const isEmbedded = { index: !settings.db, store: settings.invoices !== undefined && !settings.invoices.db }
  let last: Problem[] = []
  const look = cached(LOOK_EVERY_MS, async () => {
    const [own, ofIndex, ofStore] = await Promise.all([
      (isEmbedded.index || isEmbedded.store) && isDiskFull(settings.dataDir),
      isStillFull(index, 'DB_URL'),
      store && isStillFull(store, 'INVOICES_DB'),
    ])
    const full = new Set([
      own && 'DATA_DIR',
      ofIndex && (isEmbedded.index ? 'DATA_DIR' : 'the database at DB_URL'),
      ofStore && (isEmbedded.store ? 'DATA_DIR' : 'the invoice store at INVOICES_DB'),
    ])
    last = [...full].flatMap((what) =>
      what ? { code: 'DiskFull', message: `The disk that holds ${what} is full.` } : [],
    )
  })
  return async () => {
    await within(ANSWER_MS, look()).catch(() => undefined)
    return last
  }
}
