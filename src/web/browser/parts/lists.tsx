import type { JSX } from 'preact'
import type { Order, SellerConfig } from 'seller-squid/client'
import { formatAmount, itemOf, shorten, tokenNamed } from '../format'
import type { Unclaimed } from '../ledger'
import { onSellerChain, orderLink } from '../seller'
import { standingOf, standingOfUnclaimed, UNCLAIMED } from '../words'
import { Badge, Time, Verbatim } from './basics'

export function OrderList({ orders, config }: { orders: Order[]; config: SellerConfig }): JSX.Element {
  return (
    <ul class="rows">
      {orders.map((order) => (
        <li key={order.id}>
          <a href={orderLink(order.id)}>{itemOf(order, config)}</a>
          <span class="amount">{formatAmount(order.paid, tokenNamed(order.token, config))}</span>
          <small>
            <Time at={order.steps[0]!.time!} /> <span>from {shorten(onSellerChain(order.payer, config))}</span>
          </small>
          <Badge {...standingOf(order)} />
        </li>
      ))}
    </ul>
  )
}

export function UnclaimedList({ payments, config }: { payments: Unclaimed[]; config: SellerConfig }): JSX.Element {
  return (
    <ul class="rows">
      {payments.map((payment) => (
        <li key={payment.id}>
          <span>{UNCLAIMED[payment.reason]}</span>
          <span class="amount">
            {formatAmount(payment.transfer.amount, tokenNamed(payment.transfer.token, config))}
          </span>
          <small>
            <Time at={payment.payment.paidAt} />{' '}
            {payment.reason !== 'NoSender' && (
              <span>from {shorten(onSellerChain(payment.transfer.from.id, config))}</span>
            )}{' '}
            <span>id {payment.id}</span>
          </small>
          <Badge {...standingOfUnclaimed(payment)} />
          {payment.remark && <Verbatim text={payment.remark} />}
        </li>
      ))}
    </ul>
  )
}
