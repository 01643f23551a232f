// One invoice against the chain. Pure.
import { isDeepStrictEqual } from 'node:util'
import type { KnownAsset } from '../../db/deployment'
import type { AddressHistory, Deposit, Outflow } from '../../indexer/addresses'
import { type Account, accountsOf, succeeded } from '../../invoices/books'
import type { Invoice } from '../../invoices/invoice'
import { judge } from '../../invoices/judge'
import { type Amount, Tally } from '../../support/token'
import type { InvoiceFinding } from './invoice-report'

export interface Finding {
  kind: InvoiceFinding['kind']
  amount: Amount
  block?: number
}

interface Seen {
  /** The finalized block at which all is compared. */
  height: number
  /** The store is to have all that happened up to here. It may not have come to the rest yet. */
  judgedTo: number
  chain: AddressHistory
  /** Undefined while the index under check does not watch the address. */
  index: AddressHistory | undefined
  balances: Tally | undefined
  assets: KnownAsset[]
}

type Entry = Deposit | Outflow

function essence({ id, height, time, amount, ...rest }: Entry): unknown[] {
  const { from, reason, to, ref, failure } = rest as Partial<Deposit & Outflow>
  return [id, height, time, amount.planck, amount.assetId, from, reason, to, ref, failure]
}

/** The entries that `others` lacks, or has otherwise. */
function lacking(entries: Entry[], others: Entry[]): Entry[] {
  const byId = new Map(others.map((each) => [each.id, essence(each)]))
  return entries.filter((each) => !isDeepStrictEqual(essence(each), byId.get(each.id)))
}

const found = (kind: Finding['kind'], entries: Entry[]): Finding[] =>
  entries.map(({ amount, height }) => ({ kind, amount, block: height }))

function refundFindings({ outflows }: AddressHistory, accounts: Account[]): Finding[] {
  const refunds = outflows.filter((each) => each.reason === 'refund' && succeeded(each))
  const repeats = refunds.filter(({ ref }, i) => ref && refunds.findIndex((each) => each.ref === ref) < i)
  const excesses = accounts
    .filter(({ refunded, received }) => refunded > received)
    .map(({ refunded, received, assetId }) => ({ planck: refunded - received, assetId }))
  return [
    ...found('RefundedTwice', repeats),
    ...excesses.map((amount): Finding => ({ kind: 'RefundedTooMuch', amount })),
  ]
}

function balanceFindings(balances: Tally, accounts: Account[]): Finding[] {
  const kept = new Tally(
    accounts.map(({ assetId, waiting, dueToShop, owedToBuyer }) => ({
      assetId,
      planck: waiting + dueToShop + owedToBuyer,
    })),
  )
  return balances.amounts().flatMap(({ assetId, planck }): Finding[] => {
    const over = planck - kept.of(assetId)
    if (over === 0n) return []
    return [{ kind: over > 0n ? 'Surplus' : 'Shortfall', amount: { assetId, planck: over > 0n ? over : -over } }]
  })
}

/** What is amiss, and the invoice's accounts at that height. */
export function checkInvoice(invoice: Invoice, seen: Seen): { findings: Finding[]; accounts: Account[] } {
  const { height, judgedTo, chain, index, balances, assets } = seen
  // An asset that was added later was not looked for in earlier blocks, and nor was barred money by an earlier release.
  const isListed = ({ amount: { assetId }, height: at }: Entry): boolean =>
    assetId === undefined || assets.some((each) => each.assetId === assetId && each.listedFrom <= at)
  const upTo = (last: number, deposits: Deposit[], outflows: Outflow[]): Entry[] =>
    [...deposits.filter((each) => isListed(each) && !each.barred), ...outflows].filter((each) => each.height <= last)

  // An invoice that has not been judged takes all from the history, by its own rules on which deposits count.
  const unsure = { ...invoice, payments: [], outflows: [], judged: undefined }
  const missed = new Set(invoice.uncounted?.deposits.flatMap(({ id, reason }) => (reason === 'Missed' ? [id] : [])))
  const history = { ...chain, deposits: chain.deposits.filter(({ id }) => !missed.has(id)) }
  const implied = judge(unsure, history, { height, top: height, time: invoice.judged?.time ?? 0 })
  const final = invoice.payments.filter((each) => each.final)
  const stored = upTo(height, final, invoice.outflows)

  const split = Math.min(judgedTo, height)
  const joined = <T extends Entry>(ours: T[], chains: T[]): T[] => [
    ...ours.filter((each) => each.height <= split),
    ...chains.filter((each) => each.height > split),
  ]
  const accounts = accountsOf({
    ...invoice,
    payments: joined(final, implied.payments),
    outflows: joined(invoice.outflows, implied.outflows),
  })

  const onChain = upTo(height, chain.deposits, chain.outflows)
  const indexed = index ? upTo(height, index.deposits, index.outflows) : onChain
  const findings = [
    ...found('MissingFromIndex', lacking(onChain, indexed)),
    ...found('OnlyInIndex', lacking(indexed, onChain)),
    ...found('MissingFromStore', lacking(upTo(split, implied.payments, implied.outflows), stored)),
    ...found('OnlyInStore', lacking(stored, onChain)),
    ...refundFindings(chain, accounts),
    ...(balances ? balanceFindings(balances, accounts) : []),
  ]
  return { findings, accounts }
}
