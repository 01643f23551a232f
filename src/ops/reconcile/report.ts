import type { Deployment } from '../../db/deployment'
import type { Sum } from '../../orders/reports/census'
import { formatAmount, formatMoney } from '../../support/amount'
import { columns } from '../../support/terminal'
import type { ShownToken } from '../../support/token'
import type { BalanceProof } from './balances'
import { invoiceLines, type InvoiceReport } from './invoice-report'
import { counted, type Listed, section } from './lines'

export type Totals = Record<'received' | 'earned' | 'refunded' | 'held' | 'unclaimed' | 'open', Sum>

/** A row that is not as the chains imply. */
export interface Difference {
  table: string
  id: string
  kind: 'missing' | 'extra' | 'changed'
  columns: { column: string; database: string | null; chains: string | null }[]
}

const BREACHES = {
  DeliveredTwice: 'was delivered more than once',
  RefundedTwice: 'was refunded more than once',
  DeliveredAndRefunded: 'was both delivered and refunded',
  WrongRefund: 'was recorded as refunded with no transfer, another amount, or another account',
  VerdictNotOnHost: 'has a record on the seller chain that the host chain does not bear out',
  WrongPayout: 'was recorded as a payout with no transfer, another amount, or another account',
  PaidOutTooMuch: 'is a payout of more than had been earned by then',
}

/** Something wrong on the chains themselves, which no re-index mends. */
export interface Breach {
  /** The payment's id, or for a payout its record's. */
  payment: string
  kind: keyof typeof BREACHES
}

export interface Report {
  /** Nothing differs, and all that was to be checked could be. */
  ok: boolean
  /** `unproved`: nothing was found wrong, but a node has pruned some of what was to be checked. */
  verdict: 'agrees' | 'unproved' | 'differs'
  token: Deployment['token']
  sellerBlocks: { from: number; to: number }
  /** False with HOST_CHAIN=off. */
  hasHost: boolean
  /** Null when the host chain was left out, or there is none. */
  hostBlock: number | null
  /** In the chain's own token. */
  totals: { chains: Totals; database: Totals }
  assets: { token: ShownToken; totals: Report['totals'] }[]
  balances: BalanceProof[]
  /** What was forwarded to each account that has been PAYOUT_ADDRESS. */
  payouts: (Sum & { to: string; token: ShownToken })[]
  differences: Listed<Difference>
  breaches: Listed<Breach>
  unchecked: number
  withoutVerdict: number
  /** Null when invoices are off. */
  invoices: InvoiceReport | null
}

function describe({ table, id, kind, columns }: Difference): string {
  if (kind === 'missing') return `${table} ${id} is on the chains, and missing from the database`
  if (kind === 'extra') return `${table} ${id} is in the database, and not on the chains`
  const each = columns.map(({ column, database, chains }) => `${column} is ${database}, and should be ${chains}`)
  return `${table} ${id}: ${each.join('; ')}`
}

const describeBreach = ({ payment, kind }: Breach): string =>
  `${kind === 'WrongPayout' || kind === 'PaidOutTooMuch' ? 'record' : 'payment'} ${payment} ${BREACHES[kind]}`

function totalsTable({ totals, token }: Pick<Report, 'totals' | 'token'>): string[] {
  const cells = ({ count, amount }: Sum): string[] => [String(count), formatMoney(amount, token)]
  const rows = (Object.keys(totals.chains) as (keyof Totals)[]).map((part) => {
    const [chains, database] = [cells(totals.chains[part]), cells(totals.database[part])]
    return [part, ...chains, String(chains) === String(database) ? '' : `the database has ${database.join(', for ')}`]
  })
  return ['', ...columns([['', 'PAYMENTS', 'AMOUNT', ''], ...rows], [1, 2])]
}

function balancesTable(balances: BalanceProof[]): string[] {
  const rows = balances.map(({ token, opening, received, unlisted, swept, spent, closing }) => {
    const amounts = [opening, String(BigInt(received) + BigInt(unlisted) + BigInt(swept)), spent, closing]
    return [token.name, ...amounts.map((amount) => (amount === null ? '?' : formatAmount(amount, token.decimals)))]
  })
  return ['', ...columns([['TREASURY', 'OPENING', 'IN', 'OUT', 'NOW'], ...rows], [1, 2, 3, 4])]
}

function balanceNotes({ token, unlisted, unexplained, unexplainedIn }: BalanceProof): string[] {
  const notes =
    unlisted === '0'
      ? []
      : [`${formatMoney(unlisted, token)} came in before this database listed such money. A re-index lists it.`]
  if (unexplained === null) {
    return [
      ...notes,
      `The balance in ${token.name} was not proved, since the node has pruned it. Add an archive node to SELLER_RPC_URL.`,
    ]
  }
  if (unexplained === '0') return notes
  const [size, way] = unexplained.startsWith('-') ? [unexplained.slice(1), 'less'] : [unexplained, 'more']
  const blocks = unexplainedIn.map(({ block, amount }) => `  block ${block}: ${formatMoney(amount, token)}`)
  return [...notes, `The treasury holds ${formatMoney(size, token)} ${way} than the books explain.`, ...blocks]
}

export function reportLines(report: Report): string[] {
  const { verdict, balances, sellerBlocks, hostBlock, differences, breaches, unchecked, withoutVerdict, invoices } =
    report
  const host = hostBlock === null ? 'The host chain was left out.' : `Host chain up to block ${hostBlock}.`
  const used = report.assets.filter(({ totals }) => totals.chains.received.count + totals.database.received.count > 0)
  const indexDiffers = invoices?.findings.listed.some(({ kind }) => kind.endsWith('Index')) ?? false
  const notes = [
    ...balances.flatMap(balanceNotes),
    withoutVerdict > 0 &&
      `${counted(withoutVerdict, 'payment')} ended with no verdict on the host chain: forced, or by an earlier seller.`,
    unchecked > 0 &&
      hostBlock !== null &&
      `${counted(unchecked, 'payment')} could not be checked, since the host node has pruned those blocks. ` +
        'Point HOST_RPC_URL at an archive node, or add --seller-only.',
    breaches.listed.some(({ kind }) => kind === 'VerdictNotOnHost') &&
      'If the registrar key has ever changed, list the earlier ones in HOST_PREVIOUS_REGISTRARS and try again.',
    (differences.count > 0 || indexDiffers) && 'To mend the database, re-index into an empty one.',
    verdict === 'agrees' && `The database agrees with ${hostBlock === null ? 'the seller chain' : 'both chains'}.`,
    verdict === 'unproved' && 'Not proved: nothing was found wrong, but not all could be checked.',
  ].filter((note) => note !== false)
  return [
    `Seller chain from block ${sellerBlocks.from} to ${sellerBlocks.to}.${report.hasHost ? ` ${host}` : ''}`,
    ...[report, ...used].flatMap(totalsTable),
    ...balancesTable(balances),
    ...balances
      .filter(({ swept }) => swept !== '0')
      .map(({ swept, token }) => `From invoices' addresses: ${formatMoney(swept, token)}.`),
    ...report.payouts.map(
      ({ to, token, count, amount }) =>
        `Forwarded to ${to}: ${formatMoney(amount, token)}, in ${counted(count, 'payout')}.`,
    ),
    ...(invoices ? invoiceLines(invoices) : []),
    ...section(`${counted(differences.count, 'difference')} from the chains:`, differences, describe),
    ...section('On the chains themselves:', breaches, describeBreach),
    ...(notes.length > 0 ? ['', ...notes] : []),
  ]
}
