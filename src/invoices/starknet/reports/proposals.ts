// What the operator can say of an invoice's money on Starknet, where nothing is ever sent for them.
import { FatalError, UsageError } from '../../../support/errors'
import { parseFelt, parseStarknetAddress } from '../../../support/felt'
import { COMMAND } from '../../decisions/log'
import type { Invoice, Till } from '../../invoice'
import { concluded } from '../../judge'
import { awaitsLateDecision } from '../../late'
import { pickToken, readPlanck } from '../../reports/amounts'
import { type Proposal, type Step, together } from '../../reports/proposal'
import { statusText } from '../../reports/show'
import { starknetAccountsOf, withRepayment, withStarknet, withStarknetRefundAddress } from '../books'
import { assertAssignable, assignTransfer, type ListedTransfer, unassignTransfer } from '../transfers'
import { withoutTransfer } from '../undo'
import { adviceOnOwed, starknetMoney, starknetToken } from './story'

export interface StarknetWish {
  starknetTo?: string
  /** What has been paid back by hand, in whole tokens. */
  repaid?: string
  token?: string
  hash?: string
}

const outlook = (invoice: Invoice, till: Till): string =>
  adviceOnOwed(invoice, till) ?? 'Nothing is then owed on Starknet.'

function newAddress({ starknet }: Invoice, text: string): Step {
  const to = parseStarknetAddress(text.trim())
  if (!to) throw new UsageError('--starknet-to must be a Starknet address: 0x and about 64 hex digits.')
  const was = starknet?.refundAddress && starknet.refundAddress !== to ? `, in place of ${starknet.refundAddress}` : ''
  return {
    line: `Sets the Starknet refund address to ${to}${was}.`,
    update: (invoice) => withStarknetRefundAddress(invoice, to, 'operator'),
  }
}

function repayment(invoice: Invoice, { repaid = '', token: name, hash }: StarknetWish, till: Till, at: number): Step {
  const { terms, starknet } = invoice
  const accounts = starknetAccountsOf(invoice).map((each) => ({
    ...each,
    ...starknetToken(each.contract, till, terms),
  }))
  if (accounts.length === 0)
    throw new FatalError('This invoice has no final payment on Starknet, so nothing is owed there.')
  const account = pickToken(accounts, name?.replace(/-STARKNET$/i, ''))
  const { contract, owedToBuyer } = account
  const [planck, transactionHash] = [
    readPlanck('--repaid', repaid, account),
    hash === undefined ? undefined : parseFelt(hash.trim()),
  ]
  if (hash !== undefined && !transactionHash) throw new UsageError('--hash must be the hash of a Starknet transaction.')
  if (
    transactionHash &&
    starknet?.repayments?.some((each) => each.transactionHash === transactionHash && each.contract === contract)
  ) {
    throw new FatalError('That repayment has been noted already.')
  }
  if (planck > owedToBuyer) {
    throw new FatalError(`Only ${starknetMoney({ contract, planck: owedToBuyer }, till, terms)} is owed on Starknet.`)
  }
  return {
    line: `Notes that you have paid back ${starknetMoney({ contract, planck }, till, terms)}. It sends nothing, and cannot be undone.`,
    update: (each) => withRepayment(each, { contract, planck, at, transactionHash }),
  }
}

/** Throws a `Refusal` for what the invoice's rules do not allow. */
export function proposeOnStarknet(invoice: Invoice, wish: StarknetWish, till: Till, now: number): Proposal {
  const steps = [
    ...(wish.starknetTo === undefined ? [] : [newAddress(invoice, wish.starknetTo)]),
    ...(wish.repaid === undefined ? [] : [repayment(invoice, wish, till, now)]),
  ]
  const { update, carryOut } = together(invoice, steps)
  return { lines: [...steps.map(({ line }) => line), outlook(update(invoice), till)], asks: true, carryOut }
}

export function proposeAssignment(transfer: ListedTransfer, invoice: Invoice, till: Till): Proposal {
  assertAssignable(transfer, invoice, till)
  const payments = [...(invoice.starknet?.payments ?? []), { ...transfer, assigned: true, final: true }]
  const after = concluded(withStarknet(invoice, { payments }))
  return {
    lines: [
      `Counts ${starknetMoney(transfer, till, invoice.terms)} from ${transfer.from} for this invoice.`,
      `${transfer.final ? 'It' : 'Once the transfer is final, it'} will be ${statusText(after)}.`,
      ...(awaitsLateDecision(after) ? ['It came late, so the rules for a late payment decide whether it counts.'] : []),
      outlook(after, till),
    ],
    asks: true,
    carryOut: (store) => assignTransfer(store, transfer.id, invoice.id, COMMAND),
  }
}

/** `invoice` is the transfer's. Throws a `Refusal` if money has moved because of the transfer. */
export function proposeUnassignment(transfer: ListedTransfer, invoice: Invoice, till: Till): Proposal {
  const after = withoutTransfer(invoice, transfer.id)
  const isCancelled = after.status === 'Invalid' && invoice.status !== 'Invalid'
  return {
    lines: [
      `Takes ${starknetMoney(transfer, till, invoice.terms)} from this invoice. The transfer then waits to be assigned.`,
      `The invoice will be ${statusText(after)}.`,
      ...(isCancelled
        ? ['The shop has heard that it is paid, and will hear that it is not. Stop the order if you can.']
        : []),
    ],
    asks: true,
    carryOut: (store) => unassignTransfer(store, transfer.id, invoice.id, COMMAND),
  }
}
