import type { JSX } from 'preact'
import { printable } from '../../../support/text'
import type { RefusedList } from '../../desk/data'
import { Notice, Time } from '../parts/basics'
import { useDesk } from './session'

/** The sales that were lost because the shop got no invoice. Nothing while there are none. */
export function RefusedSales(): JSX.Element | null {
  const { value } = useDesk<RefusedList>('refused')
  const [newest] = value?.latest ?? []
  if (!value || !newest) return null
  const { count, latest } = value
  return (
    <section class="card">
      <Notice tone="warn" title={`Your shop was refused ${count === 1 ? 'an invoice' : `${count} invoices`}`}>
        {printable(newest.reason)}
      </Notice>
      <details>
        <summary>{count > latest.length ? `The last ${latest.length}` : 'What it asked for'}</summary>
        <ul class="rows">
          {latest.map(({ at, reason, amount, currency, orderId }) => (
            <li>
              <span>{printable(orderId ? `Order ${orderId}` : 'No order id')}</span>
              <span class="amount">{printable([amount, currency].filter(Boolean).join(' '))}</span>
              <small class="wide">
                <Time at={at} /> <span>{printable(reason)}</span>
              </small>
            </li>
          ))}
        </ul>
      </details>
    </section>
  )
}
