import type { JSX } from 'preact'
import { printable } from '../../../support/text'
import { FILTERS, type InvoiceList, type InvoiceRow } from '../../desk/data'
import { formatPrice, shorten } from '../format'
import { Badge, Choice, Empty, Loading, Time } from '../parts/basics'
import { Failure, Link, Pager, Search } from './parts'
import { go, type Place } from './place'
import { RefusedSales } from './refused'
import { useDesk } from './session'
import { badgeOf } from './words'

export const titleOf = ({ id, orderId, description }: InvoiceRow): string =>
  printable(orderId ? `Order ${orderId}` : description || `Invoice ${shorten(id)}`)

function Row({ invoice }: { invoice: InvoiceRow }): JSX.Element {
  const { id, amount, currency, createdAt, orderId, description, held } = invoice
  return (
    <li>
      <Link to={{ view: 'invoice', id }}>{titleOf(invoice)}</Link>
      <span class="amount">{formatPrice(amount, currency)}</span>
      <small>
        <Time at={createdAt} /> {orderId && description && <span>{printable(description)}</span>}
      </small>
      <span class="badges">
        {held && <Badge tone="warn" label="Held" />} <Badge {...badgeOf(invoice)} />
      </span>
    </li>
  )
}

export function Invoices({ place }: { place: Place & { view: 'invoices' } }): JSX.Element {
  const { text = '', filter = 'all', skip = 0 } = place
  const { value: list, error } = useDesk<InvoiceList>('invoices', { text, filter, skip: String(skip) })
  return (
    <>
      <h1>Invoices</h1>
      <RefusedSales />
      <Search label="Invoice id, order id, address or transaction" place={place} />
      <Failure title="The invoices cannot be read" message={error?.message} />
      <section class="card">
        <div class="spread">
          <h2>{text ? 'Found' : 'Newest first'}</h2>
          <Choice
            label="Show"
            options={FILTERS}
            value={filter}
            onChange={(filter) => go({ view: 'invoices', text, filter })}
          />
        </div>
        {!list && !error && <Loading />}
        {list?.invoices.length === 0 && <Empty>{text ? 'No invoice matches.' : 'There are none.'}</Empty>}
        {!!list?.invoices.length && (
          <ul class="rows">
            {list.invoices.map((invoice) => (
              <Row key={invoice.id} invoice={invoice} />
            ))}
          </ul>
        )}
        <Pager place={place} next={list?.next} />
      </section>
    </>
  )
}
