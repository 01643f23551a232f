// The log of an invoice's decisions, in words.
import type { AccountId } from '../../support/account'
import { iso, showing } from '../../support/show'
import type { FieldName } from '../decisions/fields'
import type { Decider, LoggedDecision } from '../decisions/log'
import type { Approval, Invoice, Refund, Till } from '../invoice'
import { starknetMoney } from '../starknet/reports/story'
import type { StarknetRefund, StarknetRepayment } from '../starknet/types'

export interface DecisionStory {
  /** In ISO 8601. */
  at: string
  what: string
  by: string
}

const WHO: Record<Decider['who'], string> = {
  buyer: 'the buyer',
  command: 'a command',
  desk: 'the desk',
  api: 'the API',
  restore: 'a restore',
}

function describe({ field, item, value, who }: LoggedDecision, { terms }: Invoice, till: Till): string {
  const show = showing(till, terms)
  const refund = (state: { approvedAt?: number } | undefined, money: () => string): string => {
    if (!state) return `Refund ${item} declined`
    const unapproved = who === 'restore' ? 'set to be approved again' : 'asked for'
    return `Refund ${item} of ${money()} ${state.approvedAt === undefined ? unapproved : 'approved'}`
  }
  const words: Partial<Record<FieldName | 'starknet_transfer', () => string>> = {
    mark: () => (value ? `Marked ${value as string}` : 'Mark removed'),
    refundAddress: () => `Refund address ${value ? `set to ${show.account(value as AccountId)}` : 'removed'}`,
    wallet: () => `Payment from the wallet ${show.account(item as AccountId)} ${value ? 'begun' : 'forgotten'}`,
    approval: () =>
      value ? `Return of what is owed to ${show.account((value as Approval).to)} approved` : 'Approval withdrawn',
    refund: () => refund(value as Refund, () => show.money((value as Refund).amount)),
    starknetRefund: () =>
      refund(value as StarknetRefund, () => `${starknetMoney(value as StarknetRefund, till, terms)} on Starknet`),
    starknetRefundAddress: () => `Starknet refund address set to ${value as string}`,
    starknetRepayment: () => `${starknetMoney(value as StarknetRepayment, till, terms)} noted as repaid on Starknet`,
    starknet_transfer: () =>
      `Starknet transfer ${item} ${(value as { invoice_id?: string }).invoice_id ? 'assigned' : 'taken away'}`,
  }
  return words[field as FieldName]?.() ?? `${field} changed`
}

/** `log` may hold other invoices' decisions too. */
export function tellDecisions(invoice: Invoice, till: Till, log: LoggedDecision[]): DecisionStory[] {
  return log
    .filter(({ invoiceId }) => invoiceId === invoice.id)
    .map((entry) => ({
      at: iso(entry.at),
      what: describe(entry, invoice, till),
      by: `${WHO[entry.who]}${entry.keyFingerprint ? `, with key ${entry.keyFingerprint}` : ''}`,
    }))
}
