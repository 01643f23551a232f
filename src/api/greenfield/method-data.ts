// What is due and paid in each of an invoice's payment methods, in Greenfield's shapes.
import { assessmentOf } from '../../invoices/books'
import { dividedBy, floor, fromDecimal, isAtLeast, minus, toDecimal } from '../../invoices/fraction'
import type { Invoice, Method, Till } from '../../invoices/invoice'
import { isPayable } from '../../invoices/starknet/offer'
import { amountDue, valueOf } from '../../invoices/status'
import { LIMITS } from '../../invoices/terms'
import {
  greenfieldPayment,
  greenfieldStarknetPayment,
  methodIdOf,
  starknetMethodIdOf,
} from '../../invoices/webhooks/body'
import { formatAccount } from '../../support/account'
import { formatAmount } from '../../support/amount'

/** What differs between the two chains. */
interface Way {
  id: string
  method: Pick<Method, 'name' | 'decimals' | 'rate'>
  destination: string
  /** What the buyer is asked for over the price. */
  suffix: bigint
  activated: boolean
  received: bigint[]
  payments: object[]
  additionalData: object
}

function waysHere(invoice: Invoice, till: Till): Way[] {
  const destination = formatAccount(invoice.address, till.ss58Prefix)
  return invoice.terms.methods.map((method) => {
    const payments = invoice.payments.filter(({ amount }) => amount.assetId === method.assetId)
    return {
      id: methodIdOf(method),
      method,
      destination,
      suffix: 0n,
      // What is sent to the address of an earlier payer key is held.
      activated: invoice.payer === till.payer,
      received: payments.map(({ amount }) => amount.planck),
      payments: payments.map((payment) => greenfieldPayment(payment, method, destination)),
      additionalData: { assetId: method.assetId ?? null, decimals: method.decimals },
    }
  })
}

function waysOnStarknet({ terms: { starknet: terms }, starknet }: Invoice, till: Till): Way[] {
  if (!terms) return []
  return terms.methods.map((method) => {
    const { contract, decimals, suffix } = method
    const payments = (starknet?.payments ?? []).filter((payment) => payment.contract === contract)
    return {
      id: starknetMethodIdOf(method),
      method,
      destination: terms.address,
      suffix,
      activated: isPayable(terms, till.starknet),
      received: payments.map(({ planck }) => planck),
      payments: payments.map((payment) => greenfieldStarknetPayment(payment, method, terms.address)),
      additionalData: { contract, decimals, chainId: terms.chainId },
    }
  })
}

export function paymentMethodsData(invoice: Invoice, till: Till): object[] {
  const { terms } = invoice
  const { paid, overpaid } = assessmentOf(invoice)
  const abovePrice = minus(paid, fromDecimal(terms.amount))
  // An excess first makes up for what the tolerance let the buyer leave out.
  const excess = isAtLeast(abovePrice, overpaid) ? overpaid : abovePrice
  return [...waysHere(invoice, till), ...waysOnStarknet(invoice, till)].map((way) => {
    const { id, method, suffix, received, ...rest } = way
    const shown = (planck: bigint): string => formatAmount(planck, method.decimals)
    const price = amountDue(terms, method) + suffix
    // Negative after an overpayment, as Greenfield has it. What an amount was rounded up by is none.
    const left = amountDue(terms, method, paid) || -floor(dividedBy(excess, valueOf(1n, method)))
    const due = paid.over === 0n ? price : left
    return {
      paymentMethodId: id,
      currency: method.name,
      paymentLink: '',
      rate: toDecimal(method.rate, LIMITS.amountPlaces),
      amount: shown(price),
      due: shown(due),
      totalPaid: shown(price - due),
      paymentMethodPaid: shown(received.reduce((sum, planck) => sum + planck, 0n)),
      paymentMethodFee: '0',
      // Greenfield 1's names, which clients that were made for it still read.
      paymentMethod: id,
      cryptoCode: method.name,
      networkFee: '0',
      ...rest,
    }
  })
}
