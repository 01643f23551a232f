import { columns, indent, seconds, shorten } from '../../support/terminal'
import { printable } from '../../support/text'
import type { PaymentView } from '../payment-view'
import type { Story } from './story'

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
