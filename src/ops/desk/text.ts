import { printable } from '../../support/text'
import type { PaymentView } from '../../orders/payment-view'
import type { Story } from './story'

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

function standing({ state, holdReason, unclaimedReason, error }: PaymentView): string {
  if (holdReason) return `${state}, held: ${holdReason}`
  const reason = unclaimedReason ?? error
  return reason ? `${state}: ${reason}` : state
}

export function paymentTable(payments: PaymentView[]): string[] {
  const rows = payments.map((payment) => [
    payment.id,
    seconds(payment.paidAt),
    `${payment.amountTokens} ${payment.token}`,
    standing(payment),
    payment.product ?? '-',
    shorten(payment.item),
    shorten(payment.opId),
  ])
  return columns([['PAYMENT', 'PAID', 'AMOUNT', 'STATE', 'PRODUCT', 'ITEM', 'OP ID'], ...rows], [2])
}

export function storyLines(story: Story): string[] {
  const facts = Object.entries({
    opId: story.opId,
    product: story.product,
    item: story.item,
    target: story.target,
    remark: story.product ? null : story.remark,
    amount: `${story.amountTokens} ${story.token}`,
    'paid by': story.unclaimedReason === 'NoSender' ? null : story.paidBy,
    'paid in': story.extrinsicHash,
    'refund to': story.refundTo,
    'refunded in': story.refundExtrinsicHash,
    'excess returned in': story.excessExtrinsicHash,
  }).flatMap(([name, value]) => (value === null ? [] : [[name, value]]))
  const steps = story.steps.map(({ at, chain, block, what }) => [seconds(at), `${chain} block ${block}`, what])
  return [
    printable(`Payment ${story.id}: ${standing(story)}`),
    ...columns(facts).map(indent),
    '',
    ...columns(steps).map(indent),
    '',
    indent(printable(`Next: ${story.next}`)),
  ]
}
