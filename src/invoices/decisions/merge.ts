// What one copy of an invoice must learn from another, and from the log. Pure.
import { assessmentOf } from '../books'
import type { Invoice, Refund } from '../invoice'
import { decidedChanges, type FieldChange, withChange } from './fields'

/** The last decision about one item, and whether the copy that is kept has had it. */
export interface LastDecision extends FieldChange {
  isKnown: boolean
}

/** Declining a refund removes it, and before there was a log, that left no trace. */
const mayHaveBeenDeclined = ({ field, value }: FieldChange): boolean =>
  (field === 'refund' || field === 'starknetRefund') && (value as Refund).approvedAt === undefined

/** What only `other` has, and the log does not explain: it was decided before there was a log. */
function unlogged(kept: Invoice, other: Invoice, log: LastDecision[]): FieldChange[] {
  const lacking = decidedChanges(other, kept).filter(({ value }) => value === undefined)
  const isIn = (some: FieldChange[], { field, item }: FieldChange): boolean =>
    some.some((each) => each.field === field && each.item === item)
  return decidedChanges(kept, other).filter(
    (change) => isIn(lacking, change) && !isIn(log, change) && !mayHaveBeenDeclined(change),
  )
}

/** `kept` itself, when it lacks nothing. Otherwise the processor is to look at the result. */
export function withDecisionsOf(kept: Invoice, other: Invoice | undefined, log: LastDecision[]): Invoice {
  const changes = [...(other ? unlogged(kept, other, log) : []), ...log.filter(({ isKnown }) => !isKnown)]
  const changed = changes.reduce(withChange, kept)
  const { owner, mark } = changed.decisions
  // Whose the money is was decided once, and some of it may have been sent.
  const isTooLate = owner !== undefined && mark === (owner === 'shop' ? 'Invalid' : 'Settled')
  const merged = isTooLate ? { ...changed, decisions: kept.decisions } : changed
  if (decidedChanges(kept, merged).length === 0) return kept
  const { status, additionalStatus } = assessmentOf(merged)
  return { ...merged, status, additionalStatus, wakeAt: 0 }
}
