// What Starknet adds to an invoice's story.
import type { Invoice, Terms, Till } from '../../../invoices/invoice'
import { starknetAccountsOf } from '../../../invoices/starknet/books'
import type { StarknetToken } from '../../../invoices/starknet/types'
import { formatAccount } from '../../../support/account'
import { formatAmount, formatMoney } from '../../../support/amount'
import type { Felt } from '../../../support/felt'
import { iso } from '../invoices/show'
import type { InvoiceStep } from '../invoices/story'

export interface StarknetStory {
  /** Exactly what must be sent, in each token. */
  prices: { token: string; amount: string }[]
  refundAddress: string | null
  accounts: Record<'token' | 'received' | 'earned' | 'owedToBuyer' | 'repaid', string>[]
  /** What to do about money that is owed. */
  advice: string | null
}

/** An invoice's own methods come first, since a token may have left the settings after it was made. */
export function starknetToken(contract: Felt, { starknet }: Till, terms?: Terms): StarknetToken {
  const known = [...(terms?.starknet?.methods ?? []), ...(starknet?.tokens ?? [])]
  return known.find((each) => each.contract === contract) ?? { name: contract, contract, decimals: 0 }
}

/** Such as `12.5 USDC`. */
export function starknetMoney(
  { contract, planck }: { contract: Felt; planck: bigint },
  till: Till,
  terms?: Terms,
): string {
  return formatMoney(planck, starknetToken(contract, till, terms))
}

export const isOwedByHand = (invoice: Invoice): boolean =>
  starknetAccountsOf(invoice).some(({ owedToBuyer }) => owedToBuyer > 0n)

/** Null when nothing is owed. */
export function adviceOnOwed(invoice: Invoice, till: Till): string | null {
  const owed = starknetAccountsOf(invoice)
    .filter(({ owedToBuyer }) => owedToBuyer > 0n)
    .map(({ contract, owedToBuyer: planck }) => starknetMoney({ contract, planck }, till, invoice.terms))
  if (owed.length === 0) return null
  const refund = (flags: string): string =>
    `\`seller-squid refund ${formatAccount(invoice.address, till.ss58Prefix)} ${flags}\``
  const to = invoice.starknet?.refundAddress
  const next = to
    ? `Send it to ${to} from your own wallet, and then run ${refund('--repaid AMOUNT --hash HASH')}.`
    : `The buyer has named no address there. Send them the invoice’s link, or run ${refund('--starknet-to ADDRESS')}.`
  return `Owed on Starknet: ${owed.join(' and ')}. ${next}`
}

export function tellStarknet(invoice: Invoice, till: Till): StarknetStory | null {
  const { terms, starknet } = invoice
  if (!terms.starknet && !starknet?.payments.length) return null
  return {
    prices: (terms.starknet?.methods ?? []).map(({ name, planck, decimals }) => ({
      token: name,
      amount: formatAmount(planck, decimals),
    })),
    refundAddress: starknet?.refundAddress ?? null,
    accounts: starknetAccountsOf(invoice).map(({ contract, received, earned, owedToBuyer, repaid }) => {
      const { name: token, decimals } = starknetToken(contract, till, terms)
      const shown = (planck: bigint): string => formatAmount(planck, decimals)
      return {
        token,
        received: shown(received),
        earned: shown(earned),
        owedToBuyer: shown(owedToBuyer),
        repaid: shown(repaid),
      }
    }),
    advice: adviceOnOwed(invoice, till),
  }
}

export function starknetSteps({ terms, starknet }: Invoice, till: Till): InvoiceStep[] {
  const received = (starknet?.payments ?? []).map((payment): InvoiceStep => {
    const { time, height, transactionHash, from, assigned, final } = payment
    const notes = `${assigned ? ', assigned by the operator' : ''}${final ? '' : ', not yet final'}`
    const what = `Received ${starknetMoney(payment, till, terms)} from ${from}${notes}`
    return { at: iso(time), chain: 'starknet', block: height, extrinsicHash: transactionHash, what }
  })
  const repaid = (starknet?.repayments ?? []).map((repayment): InvoiceStep => {
    const { at, transactionHash: hash } = repayment
    const what = `Noted as repaid on Starknet: ${starknetMoney(repayment, till, terms)}${hash ? ` in ${hash}` : ''}`
    return { at: iso(at), chain: null, block: null, extrinsicHash: null, what }
  })
  return [...received, ...repaid]
}
