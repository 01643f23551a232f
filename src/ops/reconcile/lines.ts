// What the parts of a report have in common.
import { printable } from '../../support/text'

/** How many there are, and the first of them. */
export interface Listed<Item> {
  count: number
  listed: Item[]
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? '' : 's'}`

export function section<Item>(title: string, { count, listed }: Listed<Item>, line: (item: Item) => string): string[] {
  if (count === 0) return []
  const more = count > listed.length ? [`  and ${count - listed.length} more`] : []
  return ['', title, ...listed.map((item) => `  ${printable(line(item))}`), ...more]
}
