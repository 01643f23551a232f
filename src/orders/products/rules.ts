import type { Appraisal, Request } from './product'

export interface Priced extends Request {
  price: bigint | undefined
  /** Undefined when the request's token has no price. */
  factor: string | undefined
}

export interface Rule<Subject, Status extends string> {
  error: Status
  holds(subject: Subject): boolean | Promise<boolean>
}

/** Applies rules in order, and stops at the first that fails. */
export async function applyRules<Subject extends Priced>(
  rules: Rule<Subject, string>[],
  subject: Subject,
): Promise<Appraisal> {
  for (const rule of rules) {
    if (!(await rule.holds(subject))) return { price: subject.price, error: rule.error }
  }
  return { price: subject.price, error: undefined }
}

export const paidInRightToken = ({ payment, factor }: Priced): boolean =>
  factor !== undefined && (payment?.inRightToken ?? true)

/** An item with no price passes here, and fails the rule that says why it has none. */
export const paidEnough = ({ payment, price }: Priced): boolean =>
  payment === undefined || price === undefined || payment.amount >= price

export const hasTarget = ({ payment, target }: Priced): boolean => payment === undefined || target !== undefined
