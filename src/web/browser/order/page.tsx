import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Order, SellerConfig, Sent, UnclaimedPayment } from 'seller-squid/client'
import { formatAmount, itemOf, titleCase, tokenNamed } from '../format'
import { remarkOf } from '../ledger'
import { Empty, Fact, Notice, Pending, Verbatim } from '../parts/basics'
import { onSellerChain, seller } from '../seller'
import { pathTo } from '../site'
import { sleep, usePolled, useTask } from '../use-polled'
import { standingOf, standingOfUnclaimed } from '../words'
import { Timeline } from './timeline'

interface Seen {
  order?: Order
  unclaimed?: UnclaimedPayment
  missing?: boolean
  error?: Error
}

const RETRY_MS = 3000

function useOrder(sent: Sent): Seen {
  const [seen, setSeen] = useState<Seen>({})
  useTask(sent.opId, async (signal) => {
    // `follow` ends at a hold and at an unclaimed payment, but the operator may yet act on either.
    while (!signal.aborted) {
      try {
        const ending = await seller.follow(sent, { signal, unseenMs: 0, onChange: (order) => setSeen({ order }) })
        if (ending.outcome === 'delivered' || ending.outcome === 'refunded') return
        if (ending.outcome === 'unclaimed') setSeen({ unclaimed: ending.payment })
        if (ending.outcome === 'unseen') setSeen({ missing: true })
      } catch (error) {
        setSeen((last) => ({ ...last, error: error as Error }))
      }
      await sleep(RETRY_MS, signal)
    }
  })
  return seen
}

function Details({ order, config }: { order: Order; config: SellerConfig }): JSX.Element {
  const { value: remark } = usePolled(order.id, () => remarkOf(order.id), { everyMs: 60_000 })
  const amount = (planck: bigint): string => formatAmount(planck, tokenNamed(order.token, config))
  const { id, paid, price, target, payer, extrinsicHash } = order
  const texts = {
    [`Recipient on ${titleCase(config.domainHostChain)}`]: target,
    [`Payer on ${titleCase(config.sellerChain)}`]: onSellerChain(payer, config),
    'Order id': id,
    Transaction: extrinsicHash,
    Remark: remark,
  }
  return (
    <dl class="facts stacked">
      <Fact name="Amount paid">
        {amount(paid)}
        {price !== null && price !== paid && <small> (the price was {amount(price)})</small>}
      </Fact>
      {Object.entries(texts).map(
        ([name, text]) =>
          text && (
            <Fact key={name} name={name}>
              <Verbatim text={text} />
            </Fact>
          ),
      )}
    </dl>
  )
}

function Found({ order, config }: { order: Order; config: SellerConfig }): JSX.Element {
  const { tone, label, text } = standingOf(order)
  return (
    <>
      <h1>{itemOf(order, config)}</h1>
      <p class="lead">This page updates by itself. Keep its address to come back.</p>
      <Notice tone={tone} title={label}>
        {text}
      </Notice>
      <div class="columns even">
        <section class="card">
          <h2>Progress</h2>
          <Timeline order={order} config={config} />
        </section>
        <section class="card">
          <h2>Details</h2>
          <Details order={order} config={config} />
        </section>
      </div>
    </>
  )
}

function Stray({ payment }: { payment: UnclaimedPayment }): JSX.Element {
  const { tone, label, text } = standingOfUnclaimed(payment)
  return (
    <>
      <h1>This payment started no order</h1>
      <p class="lead">
        Its payment id is <Verbatim text={payment.id} />.
      </p>
      <Notice tone={tone} title={label}>
        {text}
      </Notice>
    </>
  )
}

export function OrderPage({ config }: { config: SellerConfig }): JSX.Element {
  const query = new URLSearchParams(location.search)
  const opId = query.get('id') ?? ''
  const { order, unclaimed, missing, error } = useOrder({ opId, extrinsicHash: query.get('tx') ?? undefined })
  if (order) return <Found order={order} config={config} />
  if (unclaimed) return <Stray payment={unclaimed} />
  return (
    <>
      <h1>Order</h1>
      <p class="lead">
        <Verbatim text={opId} />
      </p>
      <div class="card">
        {missing ? (
          <Empty>
            No payment with this order id has arrived. If you have just paid, it will appear here. You can also{' '}
            <a href={pathTo(`/orders?${new URLSearchParams({ q: opId })}`)}>search by name or address</a>.
          </Empty>
        ) : (
          <Pending error={error} />
        )}
      </div>
    </>
  )
}
