import type { JSX } from 'preact'
import type { PaymentData } from '../../invoice/data'
import { formatMoney, shorten } from '../format'
import { Badge, Time } from './basics'

/** The payments to an invoice. */
export function PaymentList({ payments }: { payments: PaymentData[] }): JSX.Element {
  return (
    <ul class="rows">
      {payments.map((payment) => (
        <li>
          <strong>{formatMoney(payment)}</strong>
          {payment.final ? <Badge tone="good" label="Final" /> : <Badge tone="busy" label="Not yet final" />}
          <small class="wide">
            <Time at={payment.time} />
            {payment.starknet && <span>on Starknet</span>}
            {payment.hash && <span title={payment.hash}>transaction {shorten(payment.hash)}</span>}
            {!payment.asked && <span>This invoice does not take {payment.token}.</span>}
          </small>
        </li>
      ))}
    </ul>
  )
}
