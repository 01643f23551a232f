import type { Settings } from '../../config/settings'
import type { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { batches, inSnapshot } from '../../db/batches'
import { type PaymentView, VIEW_FIELDS } from '../payment-view'
import type { Desk } from './desk'
import { type Filter, selectPayments } from './search'
import { type Format, writerOf } from '../../support/formats'

/** Writes the finalized payments that pass the filter, oldest first, as of one moment. Leaves `output` open. */
export function exportPayments(desk: Desk<Settings>, filter: Filter, format: Format, output: Writable): Promise<void> {
  const { head, body } = writerOf(format, VIEW_FIELDS)
  const { sql, params } = selectPayments(desk, { ...filter, height: desk.height })
  return inSnapshot(desk.db, (tx) =>
    pipeline(
      async function* () {
        yield head
        for await (const rows of batches<PaymentView>(tx, `${sql} ORDER BY p.id`, params)) {
          yield body(rows.map(desk.toView))
        }
      },
      output,
      { end: false },
    ),
  )
}
