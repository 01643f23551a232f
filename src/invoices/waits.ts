// Why an invoice's money waits, and when to look at it again. Pure.
import type { Hold, HoldReason, Invoice } from './invoice'
import { awaitsDecision } from './judge'
import { awaitsLateDecision } from './late'
import type { PlanView, Step } from './plan'

/** Whoever ends one of these wakes the invoice. */
const UNTIL_TOLD: HoldReason[] = ['NoRefundAddress', 'AwaitingApproval', 'AwaitingMark', 'ExceedsPaid']
/** These two end without a word too, when there is a rate again or the limit is raised. */
const MAY_PASS: Hold['because'][] = ['NoRate', 'AboveLimit']
/** An hour of 6 s blocks. */
const LONGEST_SLEEP_BLOCKS = 600

/** Each look at a held invoice is a request, so the longer nothing has happened to it, the more rarely it gets one. */
function nextLook({ payments, outflows }: Invoice, { height, speed }: Pick<PlanView, 'height' | 'speed'>): number {
  const lastNews = Math.max(payments.at(-1)?.height ?? 0, outflows.at(-1)?.height ?? 0)
  return height + Math.min(Math.max(1, Math.ceil((height - lastNews) / 4)), LONGEST_SLEEP_BLOCKS * speed)
}

export function waitsOf(
  invoice: Invoice,
  steps: Step[],
  view: Pick<PlanView, 'height' | 'speed'>,
): Pick<Invoice, 'holds' | 'wakeAt'> {
  const holds = steps.flatMap(({ hold, holdsBuyer }): Hold[] => {
    if (!hold) return []
    return holdsBuyer ? [hold, { ...hold, party: 'buyer' }] : [hold]
  })
  const isUnderWay = steps.some(({ record }) => record) || invoice.payments.some(({ final }) => !final)
  if (isUnderWay || awaitsDecision(invoice) || awaitsLateDecision(invoice)) return { holds, wakeAt: 0 }
  const looks = steps.flatMap(({ hold, retryAt }) =>
    hold && (!UNTIL_TOLD.includes(hold.reason) || MAY_PASS.includes(hold.because))
      ? [retryAt ?? nextLook(invoice, view)]
      : [],
  )
  return { holds, wakeAt: looks.length > 0 ? Math.min(...looks) : undefined }
}
