// Every transfer to the shop's Starknet address, and the ways to give one to an invoice and to take it back.
import type { JSX } from 'preact'
import type { InvoiceList, StarknetTransferData, StarknetTransferList } from '../../desk/data'
import { formatMoney, formatPrice, shorten } from '../format'
import { Badge, Choice, Empty, Loading, Time } from '../parts/basics'
import { useAction } from '../use-action'
import type { Tone } from '../words'
import { titleOf } from './list'
import { Failure, Link, Pager, Search, submitted } from './parts'
import { go, type Place } from './place'
import { useDesk, useSession } from './session'
import { badgeOf } from './words'

type Props = { transfer: StarknetTransferData; onChange(): void }

const STATES: Record<StarknetTransferData['state'], { tone: Tone; label: string }> = {
  Matched: { tone: 'good', label: 'Matched' },
  Assigned: { tone: 'good', label: 'Assigned' },
  Unmatched: { tone: 'warn', label: 'No invoice' },
  Owed: { tone: 'warn', label: 'Some is owed back' },
  Test: { tone: 'plain', label: 'Test money' },
  Reorged: { tone: 'bad', label: 'Taken back by a reorg' },
}

function Assign({ transfer, onChange }: Props): JSX.Element {
  const { ask } = useSession()
  const { busy, error, run } = useAction()

  async function assign(text: string): Promise<void> {
    const found: InvoiceList = await (await ask(`/desk/api/invoices?${new URLSearchParams({ text })}`)).json()
    const [invoice, another] = found.invoices
    if (!invoice || another) throw new Error(invoice ? 'Several invoices match. Give the id.' : 'No invoice matches.')
    const what = `${titleOf(invoice)} (${formatPrice(invoice.amount, invoice.currency)}, ${badgeOf(invoice).label})`
    if (!confirm(`Count ${formatMoney(transfer)} as a payment of ${what}?`)) return
    const body = { transferId: transfer.id, invoiceId: invoice.id }
    await ask('/desk/api/starknet/assign', { method: 'POST', body }).finally(onChange)
  }

  return (
    <details class="wide">
      <summary>Assign to an invoice</summary>
      <form class="field" onSubmit={submitted(({ invoice = '' }) => run(() => assign(invoice)))}>
        <label for={transfer.id}>Invoice id or order id</label>
        <div class="joined">
          <input
            id={transfer.id}
            name="invoice"
            defaultValue={transfer.proposedInvoiceId ?? ''}
            autocomplete="off"
            spellcheck={false}
            required
          />
          <button aria-disabled={busy}>Assign</button>
        </div>
        <Failure title="Not assigned" message={error} />
      </form>
    </details>
  )
}

function Unassign({ transfer: { id: transferId, invoiceId }, onChange }: Props): JSX.Element {
  const { ask } = useSession()
  const { busy, error, run } = useAction()

  async function unassign(): Promise<void> {
    const outlook = await ask(`/desk/api/starknet/unassign?${new URLSearchParams({ transferId })}`)
    const { lines }: { lines: string[] } = await outlook.json()
    if (!confirm(lines.join('\n'))) return
    await ask('/desk/api/starknet/unassign', { method: 'POST', body: { transferId, invoiceId } }).finally(onChange)
  }

  return (
    <details class="wide">
      <summary>Wrong invoice?</summary>
      <div class="field">
        <button type="button" aria-disabled={busy} onClick={() => run(unassign)}>
          Take it from the invoice
        </button>
        <Failure title="Not undone" message={error} />
      </div>
    </details>
  )
}

function Row({ transfer, onChange }: Props): JSX.Element {
  const { time, transactionHash, from, final, state, invoiceId, proposedInvoiceId: proposed } = transfer
  return (
    <li>
      <strong>{formatMoney(transfer)}</strong>
      <span class="badges">
        {!final && state !== 'Reorged' && <Badge tone="busy" label="Not yet final" />} <Badge {...STATES[state]} />
      </span>
      <small class="wide">
        <Time at={time} />
        <span title={from}>from {shorten(from)}</span>
        <span title={transactionHash}>transaction {shorten(transactionHash)}</span>
        {invoiceId && <Link to={{ view: 'invoice', id: invoiceId }}>Invoice {shorten(invoiceId)}</Link>}
        {proposed && <Link to={{ view: 'invoice', id: proposed }}>Perhaps for invoice {shorten(proposed)}</Link>}
      </small>
      {state === 'Unmatched' && <Assign transfer={transfer} onChange={onChange} />}
      {invoiceId && state !== 'Test' && <Unassign transfer={transfer} onChange={onChange} />}
    </li>
  )
}

export function StarknetTransfers({ place }: { place: Place & { view: 'starknet' } }): JSX.Element {
  const { text = '', filter = 'all', skip = 0 } = place
  const {
    value: list,
    error,
    refresh,
  } = useDesk<StarknetTransferList>('starknet', { text, filter, skip: String(skip) })
  return (
    <>
      <h1>Starknet</h1>
      <p class="lead">
        Every transfer to your address there. One that is late, or not an invoice’s exact amount, waits for you.
      </p>
      <Search label="Transaction or sender" place={place} />
      <Failure title="The transfers cannot be read" message={error?.message} />
      <section class="card">
        <div class="spread">
          <h2>{text ? 'Found' : 'Newest first'}</h2>
          <Choice
            label="Show"
            options={{ all: 'All', held: 'Waiting for you' }}
            value={filter}
            onChange={(filter) => go({ view: 'starknet', text, filter })}
          />
        </div>
        {!list && !error && <Loading />}
        {list?.transfers.length === 0 && <Empty>{text ? 'No transfer matches.' : 'There are none.'}</Empty>}
        {!!list?.transfers.length && (
          <ul class="rows">
            {list.transfers.map((transfer) => (
              <Row key={transfer.id} transfer={transfer} onChange={refresh} />
            ))}
          </ul>
        )}
        <Pager place={place} next={list?.next} />
      </section>
    </>
  )
}
