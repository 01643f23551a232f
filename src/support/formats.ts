import { stringify } from 'csv-stringify/sync'
import { jsonLine } from './terminal'
import { printable } from './text'

export type Format = 'csv' | 'jsonl'

/** An export is its head, and then the body of each batch of rows. */
export interface Writer {
  head: string
  body(rows: object[]): string
}

/**
 * Where a spreadsheet would start a formula. It may trim a cell first, and in many countries it splits lines at
 * semicolons, quoted or not. The library's `escape_formulas` looks only at a cell's first character.
 */
const FORMULA = /(^|;)(?=[\s"]*[=+\-@＝＋－＠])/g

const asText = (text: string): string => printable(text).replace(FORMULA, "$1'")

export function writerOf(format: Format, columns: string[]): Writer {
  if (format === 'jsonl') return { head: '', body: (rows) => rows.map((row) => `${jsonLine(row)}\n`).join('') }
  const csv = (rows: object[]): string =>
    stringify(rows, { columns, cast: { string: asText }, record_delimiter: 'windows' })
  return { head: csv([columns]), body: csv }
}
