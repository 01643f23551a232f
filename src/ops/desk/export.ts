import type { Settings } from '../../config/settings'
import type { Writable } from 'node:stream'
import { pipeline } from 'node:stream/promises'
import { stringify } from 'csv-stringify/sync'
import { printable } from '../../support/text'
import { batches, inSnapshot } from '../batches'
import { type PaymentView, VIEW_FIELDS } from '../payment-view'
import type { Desk } from './desk'
import { type Filter, selectPayments } from './search'
import { jsonLine } from './text'

export type Format = 'csv' | 'jsonl'

/**
 * Where a spreadsheet would start a formula. It may trim a cell first, and in many countries it splits lines at
 * semicolons, quoted or not. The library's `escape_formulas` looks only at a cell's first character.
 */
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g

const asText = (text: string): string => printable(text).replace(FORMULA, "$1'")

const csv = (records: unknown[]): string =>
  stringify(records, { columns: VIEW_FIELDS, cast: { string: asText }, record_delimiter: 'windows' })

const FORMATS: Record<Format, { head: string; body(payments: PaymentView[]): string }> = {
  csv: { head: csv([VIEW_FIELDS]), body: csv },
  jsonl: { head: '', body: (payments) => payments.map((payment) => `${jsonLine(payment)}\n`).join('') },
}

/** Writes the finalized payments that pass the filter, oldest first, as of one moment. Leaves `output` open. */
export function exportPayments(desk: Desk<Settings>, filter: Filter, format: Format, output: Writable): Promise<void> {
  const { head, body } = FORMATS[format]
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
