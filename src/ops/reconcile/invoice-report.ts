import { formatAmount, formatMoney } from '../../support/amount'
import { columns } from '../../support/terminal'
import type { ShownToken } from '../../support/token'
import { counted, type Listed, section } from './lines'

const HEADINGS = {
  received: 'RECEIVED',
  sentToShop: 'TO SHOP',
  sentToBuyer: 'TO BUYERS',
  burnt: 'BURNT',
  waiting: 'WAITING',
  dueToShop: 'DUE',
  owedToBuyer: 'OWED',
  refunded: 'REFUNDED AFTER SALE',
}

export const INVOICE_PARTS = Object.keys(HEADINGS) as (keyof typeof HEADINGS)[]

/** Each follows an amount. */
const FINDINGS = {
  MissingFromIndex: 'is on the chain, and not so in the index',
  OnlyInIndex: 'is in the index, and not so on the chain',
  MissingFromStore: 'is on the chain, and not so in the invoice store',
  OnlyInStore: 'is in the invoice store, and not so on the chain',
  RefundedTwice: 'repeats a refund that had been sent',
  RefundedTooMuch: 'more was refunded than was paid',
  Shortfall: 'less is at the address than the invoice has there',
  Surplus: 'more is at the address than the invoice has there',
}

/** Amounts are in the token's smallest unit. An invoice is named by its address, since its id is a secret. */
interface About {
  address: string
  token: ShownToken
  amount: string
  block?: number
}

export type InvoiceFinding = About & { kind: keyof typeof FINDINGS }
export type UnknownRecord = About & { reason: string }

export interface InvoiceTotals {
  token: ShownToken
  amounts: Record<keyof typeof HEADINGS, string>
}

export interface InvoiceReport {
  count: number
  /** Invoices whose blocks could not be read. */
  unchecked: number
  /** Invoices whose balances the node has pruned. */
  unproved: number
  totals: InvoiceTotals[]
  findings: Listed<InvoiceFinding>
  /** This and the next are no faults: anyone can lock money at an address, and a lost store is not mended. */
  surpluses: Listed<InvoiceFinding>
  unknownRecords: Listed<UnknownRecord>
}

const about = ({ address, amount, token, block }: About): string =>
  `${address}: ${formatMoney(amount, token)}${block === undefined ? '' : ` in block ${block}`}`
const describe = (finding: InvoiceFinding): string => `${about(finding)} ${FINDINGS[finding.kind]}`

export function invoiceLines(report: InvoiceReport): string[] {
  const { count, unchecked, unproved, totals, findings, surpluses, unknownRecords } = report
  const rows = totals.map(({ token, amounts }) => [
    token.name,
    ...INVOICE_PARTS.map((part) => formatAmount(amounts[part], token.decimals)),
  ])
  const headings = [counted(count, 'invoice').toUpperCase(), ...Object.values(HEADINGS)]
  const notes = [
    unchecked > 0 && `${counted(unchecked, 'invoice')} could not be checked, since earlier blocks could not be read.`,
    unproved > 0 && `The balances of ${counted(unproved, 'invoice')} were not proved, since the node has pruned them.`,
  ].filter((note) => note !== false)
  return [
    '',
    ...columns([headings, ...rows], [...headings.keys()].slice(1)),
    ...section("At invoices' addresses:", findings, describe),
    ...section('Money that pays no invoice, such as a locked transfer:', surpluses, describe),
    ...section(
      'Records of addresses that the invoice store lacks. If it was lost or restored, run `seller-squid recover`:',
      unknownRecords,
      (record) => `${about(record)}, ${record.reason}`,
    ),
    ...(notes.length > 0 ? ['', ...notes, 'Add an archive node to SELLER_RPC_URL.'] : []),
  ]
}
