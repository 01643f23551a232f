// An invoice's part on Starknet, as its buyer may see it. Pure.
import { assessmentOf } from '../../invoices/books'
import type { Invoice, Till } from '../../invoices/invoice'
import { starknetAccountsOf } from '../../invoices/starknet/books'
import { isPayable } from '../../invoices/starknet/offer'
import { starknetToken } from '../../invoices/starknet/reports/story'
import { starknetMethodOf } from '../../invoices/status'
import { formatAmount } from '../../support/amount'
import type { Felt } from '../../support/felt'
import type { Money, PaymentData, Return, StarknetPayTo } from './data'

function moneyOf(contract: Felt, planck: bigint, { terms }: Invoice, till: Till): Money & { starknet: true } {
  const { name, decimals } = starknetToken(contract, till, terms)
  return { amount: formatAmount(planck, decimals), token: name, starknet: true }
}

export function starknetPayToOf(invoice: Invoice, till: Till): StarknetPayTo | undefined {
  const terms = invoice.terms.starknet
  if (!terms || !isPayable(terms, till.starknet) || assessmentOf(invoice).paid.over > 0n) return undefined
  const methods = terms.methods.map(({ name, planck, decimals, contract }) => ({
    token: name,
    amount: formatAmount(planck, decimals),
    contract,
  }))
  return { address: terms.address, chainId: terms.chainId, methods }
}

export const starknetPaymentsOf = (invoice: Invoice, till: Till): PaymentData[] =>
  (invoice.starknet?.payments ?? []).map(({ contract, planck, time, final, transactionHash }) => ({
    ...moneyOf(contract, planck, invoice, till),
    time,
    final,
    hash: transactionHash,
    asked: starknetMethodOf(invoice.terms, contract) !== undefined,
  }))

export function starknetReturnsOf(invoice: Invoice, till: Till): Return[] {
  const sent = (invoice.starknet?.repayments ?? []).map(({ contract, planck, at, transactionHash }): Return => {
    return { state: 'sent', ...moneyOf(contract, planck, invoice, till), time: at, hash: transactionHash }
  })
  const owed = starknetAccountsOf(invoice)
    .filter(({ owedToBuyer }) => owedToBuyer > 0n)
    .map(({ contract, owedToBuyer }): Return => ({ state: 'owed', ...moneyOf(contract, owedToBuyer, invoice, till) }))
  return [...sent, ...owed]
}
