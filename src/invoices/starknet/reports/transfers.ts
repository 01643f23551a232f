// Transfers to the merchant's Starknet address, as `orders` finds and shows them.
import { formatAmount } from '../../../support/amount'
import { parseFelt } from '../../../support/felt'
import type { Period } from '../../../support/period'
import { iso } from '../../../support/show'
import { allOf, createParams } from '../../../support/sql'
import { columns, indent, seconds } from '../../../support/terminal'
import type { Invoice, Till } from '../../invoice'
import { lateAdvice } from '../../reports/advice'
import type { InvoiceStore } from '../../store'
import { readTill } from '../../store/till'
import { isStrayTestMoney, payingChain } from '../networks'
import { type ListedTransfer, proposedInvoices, selectTransfers } from '../transfers'
import { adviceOnOwed, isOwedByHand, starknetToken } from './story'

export interface TransferFilter extends Period {
  /** A transfer's id, its transaction's hash, or its sender. */
  search?: string
  /** Only those that need the operator. */
  held?: boolean
}

export interface TransferStory {
  kind: 'starknet-transfer'
  id: string
  time: string
  block: number
  transactionHash: string
  from: string
  amount: string
  token: string
  final: boolean
  chainId: string
  /** `Owed`: its invoice owes the buyer money on Starknet. `Test`: it is test money, which can pay no invoice. */
  state: 'Matched' | 'Assigned' | 'Unmatched' | 'Reorged' | 'Owed' | 'Test'
  invoiceId: string | null
  /** The invoice that asked for exactly this amount, if the transfer has none. */
  proposedInvoiceId: string | null
  next: string
}

/** Leaves out the usual invoice, which one exact transfer has settled. */
const MAY_OWE = `
  id IN (SELECT invoice_id FROM invoices.starknet_transfer WHERE final)
  AND NOT (status = 'Settled' AND additional_status = 'None' AND state->'payments' = '[]'
           AND NOT state @> '{"starknet": {"payments": [{"assigned": true}]}}' AND state->'starknet'->'refunds' IS NULL)`

/** A restored store cannot tell whether the shop took its late money, so that is nobody's until a mark. */
const awaitsMark = (invoice: Invoice): boolean =>
  invoice.decisions.late === 'Restored' && lateAdvice(invoice) !== undefined

function standingOf(
  transfer: ListedTransfer,
  invoice: Invoice | undefined,
  till: Till,
  proposed: string | undefined,
): [TransferStory['state'], string] {
  const { id, gone, final, assigned, chainId } = transfer
  if (isStrayTestMoney(chainId, till)) return ['Test', `Nothing. It is test money, on ${chainId}.`]
  if (gone && final && invoice) {
    return [
      'Reorged',
      'A reorg took it after it had counted, and its invoice stays as it was. Unless it comes back, you do not have this money.',
    ]
  }
  if (gone) return ['Reorged', 'A reorg took it. It counts again if its transaction comes back.']
  if (!invoice && proposed) {
    return [
      'Unmatched',
      'An invoice asked for this amount, but had expired or been paid. It may be another buyer’s, less a fee. ' +
        `To count it for that invoice, run \`seller-squid assign ${id} ${proposed}\`.`,
    ]
  }
  if (!invoice) {
    return ['Unmatched', `It matches no invoice. To count it for one, run \`seller-squid assign ${id} INVOICE\`.`]
  }
  const [late, owed] = [lateAdvice(invoice), adviceOnOwed(invoice, till)]
  if (owed) return ['Owed', late ? `${late} ${owed}` : owed]
  return [assigned ? 'Assigned' : 'Matched', late ?? (final ? 'Nothing.' : 'It is not final yet.')]
}

function tellTransfer(
  transfer: ListedTransfer,
  invoice: Invoice | undefined,
  till: Till,
  proposed?: string,
): TransferStory {
  const { id, time, height, transactionHash, from, planck, contract, final, chainId } = transfer
  const { name: token, decimals } = starknetToken(contract, till, invoice?.terms)
  const [state, next] = standingOf(transfer, invoice, till, proposed)
  return {
    kind: 'starknet-transfer',
    id,
    time: iso(time),
    block: height,
    transactionHash,
    from,
    amount: formatAmount(planck, decimals),
    token,
    final,
    chainId,
    state,
    invoiceId: invoice?.id ?? null,
    proposedInvoiceId: proposed ?? null,
    next,
  }
}

/** The newest transfers that pass the filter, newest first. */
export async function findTransfers(
  store: InvoiceStore,
  filter: TransferFilter,
  limit: number,
  skip = 0,
): Promise<TransferStory[]> {
  const { search, held, from, before } = filter
  const { params, bind } = createParams()
  const till = await readTill(store.db)
  if (!till) return []
  const waits = (invoice: Invoice): boolean => isOwedByHand(invoice) || awaitsMark(invoice)
  const owing = held && (await store.select(MAY_OWE)).filter(waits).map(({ id }) => id)
  const conditions = [
    search !== undefined &&
      `(id = ${bind(search.trim())} OR ${bind(parseFelt(search.trim()) ?? '')} IN (transaction_hash, sender))`,
    owing && `CASE WHEN invoice_id IS NULL THEN NOT gone ELSE (gone AND final) OR invoice_id = ANY(${bind(owing)}) END`,
    held && `chain_id = ${bind(payingChain(till) ?? '')}`,
    from && `time >= ${bind(from.getTime())}`,
    before && `time < ${bind(before.getTime())}`,
  ]
  const clause = `${allOf(conditions)} ORDER BY time DESC, height DESC, position DESC LIMIT ${bind(limit)} OFFSET ${bind(skip)}`
  const transfers = await selectTransfers(store.db, clause, params)
  if (transfers.length === 0) return []
  const [proposed, invoices] = [
    await proposedInvoices(
      store.db,
      transfers.map(({ id }) => id),
    ),
    await store.select('id = ANY($1)', [transfers.flatMap(({ invoiceId }) => invoiceId ?? [])]),
  ]
  const byId = new Map<string | undefined, Invoice>(invoices.map((invoice) => [invoice.id, invoice]))
  return transfers.map((transfer) =>
    tellTransfer(transfer, byId.get(transfer.invoiceId), till, proposed.get(transfer.id)),
  )
}

const standing = ({ state, final }: TransferStory): string =>
  final || state === 'Reorged' ? state : `${state}, not final`

export function transferTable(stories: TransferStory[]): string[] {
  const rows = stories.map((story) => [
    story.id,
    seconds(story.time),
    `${story.amount} ${story.token}`,
    standing(story),
    story.invoiceId ?? (story.proposedInvoiceId ? `perhaps ${story.proposedInvoiceId}` : '-'),
  ])
  return columns([['STARKNET TRANSFER', 'PAID', 'AMOUNT', 'STATE', 'INVOICE'], ...rows], [2])
}

export function transferLines(story: TransferStory): string[] {
  const facts = [
    ['amount', `${story.amount} ${story.token}`],
    ['paid by', story.from],
    ['paid at', `${seconds(story.time)}, in block ${story.block}`],
    ...(story.invoiceId ? [['invoice', story.invoiceId]] : []),
  ]
  return [
    `Starknet transfer ${story.id}: ${standing(story)}`,
    ...columns(facts).map(indent),
    '',
    indent(`Next: ${story.next}`),
  ]
}
