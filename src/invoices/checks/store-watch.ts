import type { Heartbeat, Problem } from '../../db/heartbeat'
import { cached } from '../../support/cached'
import { within } from '../../support/within'
import type { InvoiceStore } from '../store'
import { readTill } from '../store/till'

const code = 'InvoiceStoreUnreachable'
const UNREADABLE: Problem = { code, message: 'The invoice store cannot be read.' }
const UNUSED: Problem = {
  code,
  message: 'The processor is not using this invoice store. Give both the same MERCHANT_KEYS and INVOICES_DB.',
}

/** The processor writes its height to the store at each finalized block. */
const BEHIND_BLOCKS = 100
const SILENT_MS = 5000
/** Less than a liveness probe's wait. A store that takes longer is judged by its last answer. */
const ANSWER_MS = 250

/** Whether this process can read the store, and whether a processor that claims to be well is keeping it up to date. */
export function watchStore({ db }: InvoiceStore): (beat: Heartbeat | undefined, isWell: boolean) => Promise<Problem[]> {
  let last: { height?: number } | undefined
  const look = cached(250, async () => {
    last = await within(SILENT_MS, readTill(db)).then(
      (till) => ({ height: till?.height }),
      () => undefined,
    )
  })

  return async (beat, isWell) => {
    await within(ANSWER_MS, look()).catch(() => undefined)
    if (!last) return [UNREADABLE]
    const isBehind = last.height === undefined || last.height + BEHIND_BLOCKS < (beat?.seller?.readHeight ?? 0)
    return isWell && isBehind ? [UNUSED] : []
  }
}
