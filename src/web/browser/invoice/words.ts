// What an invoice's states mean to its buyer.
import type { InvoiceData, Return } from '../../invoice/data'
import { formatPrice, networkName, titleCase } from '../format'
import type { Standing } from '../words'

const ASK = 'Contact the shop.'

function settled({ additionalStatus }: InvoiceData): string {
  if (additionalStatus === 'Marked') return 'The shop counts this invoice as paid.'
  return additionalStatus === 'PaidOver'
    ? 'Thank you. You sent more than was due.'
    : 'Thank you. Your payment is final.'
}

/** Late money may yet pay the invoice while it is not final, or nothing of it is the buyer's. */
function expired({ payments, returns, refundAddress, starknetRefundAddress }: InvoiceData): Standing {
  const asked = payments.filter((payment) => payment.asked)
  const isBuyers = returns.some(({ token }) => asked.some((payment) => payment.token === token))
  if (asked.some(({ final }) => !final) || (asked.length > 0 && !isBuyers)) {
    const text = 'Do not pay again. The time is up, so this page will say whether your payment counts or comes back.'
    return { tone: 'busy', label: 'Being confirmed', text }
  }
  // A mark can make it the shop's until it has an address to go back to.
  const canGoBack = asked.some(({ starknet }) => (starknet ? starknetRefundAddress : refundAddress))
  const unless = canGoBack ? '' : ', unless the shop accepts it first'
  const short = asked.length > 0 ? `It was not paid in full in time, so what you sent is yours${unless}. ` : ''
  return { tone: 'warn', label: 'Expired', text: `${short}Do not pay this invoice. The shop can make a new one.` }
}

/** Undefined for an invoice that only waits for its first payment. */
export function standingOf(invoice: InvoiceData, isOpen: boolean): Standing | undefined {
  const { status, additionalStatus, payTo, currency } = invoice
  if (status === 'Settled') return { tone: 'good', label: 'Paid', text: settled(invoice) }
  if (status === 'Processing') {
    const isSlow = invoice.payments.some(({ starknet, final }) => starknet && !final)
    const when = isSlow ? 'Starknet can take some hours to make it final.' : 'It will be final shortly.'
    const text = `${when} There is no need to pay again, or to keep this page open.`
    return { tone: 'busy', label: 'Payment seen', text }
  }
  if (status === 'Invalid')
    return { tone: 'bad', label: 'Cancelled', text: 'The shop has cancelled this invoice. Do not pay it.' }
  if (additionalStatus === 'PaidLate') {
    return {
      tone: 'good',
      label: 'Paid late',
      text: 'Your payment came after the time was up. The shop has been paid.',
    }
  }
  if (status === 'Expired') return expired(invoice)
  if (invoice.expiresAt > invoice.now && !payTo) {
    const text = `The shop has changed how it takes payments. Do not send anything: ask it for a new invoice.`
    return { tone: 'warn', label: 'This invoice cannot be paid', text }
  }
  if (!isOpen || !payTo) {
    return { tone: 'warn', label: 'Time is up', text: 'Do not pay now. A payment that was made in time still counts.' }
  }
  if (additionalStatus !== 'PaidPartial') return undefined
  return { tone: 'warn', label: 'Part paid', text: `${formatPrice(payTo.due, currency)} is still due.` }
}

/** The networks that a buyer might take for this one. */
export function otherNetworks(chain: string, assets: string[]): string {
  const [, relay] = /^asset-hub-(.+)$/.exec(chain) ?? []
  const near = relay ? `the ${titleCase(relay)} relay chain` : /relay chain$/.test(networkName(chain)) && 'Asset Hub'
  const far = assets.length > 0 && `${assets.join(' or ')} on Ethereum or Tron`
  const named = [near, far].filter(Boolean).join(', and not ')
  return `${named && `Not ${named}. `}Money sent on any other network does not arrive, and may be lost.`
}

export const starknetName = (chainId: string): string =>
  chainId === 'SN_MAIN' ? 'Starknet' : `Starknet ${titleCase(chainId.replace(/^SN_/, '').toLowerCase())}`

const HOLDS: Record<string, string> = {
  EarlierKey: `The shop has changed its key, and has to send it by hand. ${ASK}`,
  TooSmall: `It is too small to be sent by itself. ${ASK}`,
  AssetFrozen: 'The token’s issuer has frozen the token or an account. It is sent once the issuer lifts that.',
  ReceiverNotReady: 'Your address cannot receive it yet. It is sent once that holds the minimum balance of this token.',
  NotTransferable: `The network does not let it move just now. ${ASK}`,
  TransferFailed: `The network refused the transfer, which will be tried again. ${ASK}`,
  InsufficientFunds: 'The shop’s account is short of funds. It is sent once that is mended.',
  AwaitingApproval: 'The shop has yet to approve it.',
}

export function standingOfReturn({ state, hold, starknet }: Return, hasAddress: boolean): Standing {
  switch (state) {
    case 'sent':
      return { tone: 'good', label: 'Sent back', text: '' }
    case 'wentAlong':
      return { tone: 'plain', label: 'Too small', text: 'It was too small to send back, and went to the shop.' }
    case 'burnt':
      return {
        tone: 'plain',
        label: 'Too small',
        text: 'It was below what an account may hold, and the network removed it.',
      }
    case 'recovered':
      return { tone: 'warn', label: 'With the shop', text: `The shop has moved it to its own account. ${ASK}` }
    case 'owed':
      if (hold && hold !== 'NoRefundAddress') return { tone: 'warn', label: 'Owed to you', text: HOLDS[hold] ?? ASK }
      if (starknet && hasAddress) return { tone: 'busy', label: 'Owed to you', text: 'The shop sends it by hand.' }
      return hasAddress
        ? { tone: 'busy', label: 'Owed to you', text: 'It is being sent to your refund address.' }
        : { tone: 'warn', label: 'Owed to you', text: 'Give a refund address to get it.' }
  }
}
