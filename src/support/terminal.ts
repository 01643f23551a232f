// Text for a terminal.
import { printable } from './text'

const WIDEST_CELL = 40

/** JSON that no terminal obeys. It parses to the same value, since the escapes are JSON's own. */
export function jsonLine(value: unknown): string {
  return printable(JSON.stringify(value))
}

/** Aligned lines. A cell may hold a stranger's text. */
export function columns(rows: string[][], rightAligned: number[] = []): string[] {
  const cells = rows.map((row) => row.map(printable))
  const widths = cells.reduce<number[]>((most, row) => row.map((cell, i) => Math.max(most[i] ?? 0, cell.length)), [])
  const pad = (cell: string, i: number): string =>
    rightAligned.includes(i) ? cell.padStart(widths[i] ?? 0) : cell.padEnd(widths[i] ?? 0)
  return cells.map((row) => row.map(pad).join('  ').trimEnd())
}

export function shorten(text: string | null): string {
  const characters = [...printable(text ?? '-')]
  return characters.length > WIDEST_CELL ? `${characters.slice(0, WIDEST_CELL - 1).join('')}…` : characters.join('')
}

export const indent = (line: string): string => `  ${line}`

export const seconds = (time: string): string => `${time.slice(0, 19)}Z`
