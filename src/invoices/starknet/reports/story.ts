// What Starknet adds to an invoice's story.
import { formatAccount } from '../../../support/account'
import { formatAmount, formatMoney } from '../../../support/amount'
import type { Felt } from '../../../support/felt'
import { iso } from '../../../support/show'
import type { Invoice, Terms, Till } from '../../invoice'
import type { InvoiceStep } from '../../reports/step'
import { starknetAccountsOf } from '../books'
import { networkName } from '../networks'
import { awaitingOnStarknet, starknetRefundsOf } from '../refunds'
import type { StarknetToken } from '../types'

export interface StarknetStory {
  /** Exactly what must be sent, in each token. */
  prices: { token: string; amount: string }[]
  refundAddress: string | null
  accounts: Record<'token' | 'received' | 'earned' | 'owedToBuyer' | 'repaid', string>[]
  /** Refunds after the sale. What is unpaid of them is in `owedToBuyer`. */
  refunds: { ref: string; amount: string; token: string; requestedAt: number; approved: boolean }[]
  /** What to do about money that is owed. */
  advice: string | null
}

/** An invoice's own methods come first, since a token may have left the settings after it was made. */
export function starknetToken(contract: Felt, { starknet }: Till, terms?: Terms): StarknetToken {
  const known = [...(terms?.starknet?.methods ?? []), ...(starknet?.tokens ?? []), ...(starknet?.formerTokens ?? [])]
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

export const networkOf = ({ terms }: Invoice, till: Till): string => networkName(terms.starknet?.chainId, till)

export const isOwedByHand = (invoice: Invoice): boolean =>
  starknetAccountsOf(invoice).some(({ owedToBuyer }) => owedToBuyer > 0n)

/** What the owner must know before paying by hand. Whoever has the link or a merchant key can name the address. */
function cautions({ starknet, restored }: Invoice): string[] {
  const { refundAddress: to, payments = [] } = starknet ?? {}
  const isStrange = to && payments.some(({ from }) => from !== to)
  return [
    ...(isStrange ? ['The money came from another address, so first check that it is the buyer’s.'] : []),
    ...(restored
      ? [
          'The store was restored, and may have forgotten a repayment, a mark or a corrected address: check those first.',
        ]
      : []),
  ]
}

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
  const asked = awaitingOnStarknet(invoice).map((each) => starknetMoney(each, till, invoice.terms))
  const ofShop =
    asked.length > 0
      ? ` The shop has asked to refund ${asked.join(' and ')}, which ${refund('--decline')} turns down.`
      : ''
  return `Owed on ${networkOf(invoice, till)}: ${owed.join(' and ')}. ${[next, ...cautions(invoice)].join(' ')}${ofShop}`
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
    refunds: starknetRefundsOf(invoice).map(({ ref, contract, planck, requestedAt, approvedAt }) => {
      const { name: token, decimals } = starknetToken(contract, till, terms)
      return { ref, amount: formatAmount(planck, decimals), token, requestedAt, approved: approvedAt !== undefined }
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
  const refunds = (starknet?.refunds ?? []).map((refund): InvoiceStep => {
    const what = `Refund ${refund.ref} of ${starknetMoney(refund, till, terms)} is owed on Starknet`
    return { at: iso(refund.requestedAt), chain: null, block: null, extrinsicHash: null, what }
  })
  return [...received, ...refunds, ...repaid]
}
