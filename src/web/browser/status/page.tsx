import type { ComponentChildren, JSX } from 'preact'
import { useRef, useState } from 'preact/hooks'
import type { Order, SellerConfig, Token } from 'seller-squid/client'
import type { Overview, Range, Sales, Total } from '../../shared'
import { counted, formatAmount, formatNumber, hostToken, sellerToken, titleCase, tokenNamed } from '../format'
import { requestJson } from '../http'
import { listOrders, listUnclaimed, type Unclaimed } from '../ledger'
import { Choice, Empty, Pending } from '../parts/basics'
import { OrderList, UnclaimedList } from '../parts/lists'
import { usePolled } from '../use-polled'
import { ChainCard } from './chain-card'
import { HealthNotice } from './health-notice'
import { Plot } from './plot'

const RANGE_NAMES: Record<Range, string> = { hour: 'Hour', day: 'Day', month: '30 days' }
const LISTED = 10
const HELD = { status_in: ['Processing', 'InBlock', 'Failed'], holdReason_isNull: false }

function readLists(): Promise<[recent: Order[], held: Order[], unclaimed: Unclaimed[]]> {
  return Promise.all([
    listOrders({}, LISTED),
    listOrders(HELD, LISTED),
    listUnclaimed({ refundStatus_eq: 'None' }, LISTED),
  ])
}

function TakingsPlot({ title, token, sums }: { title: string; token: Token; sums: [number, string][] }): JSX.Element {
  const total = sums.reduce((sum, [, amount]) => sum + BigInt(amount), 0n)
  const bars = sums.map(([start, amount]) => ({
    start,
    height: Number(amount) / 10 ** token.decimal,
    text: formatAmount(amount, token),
  }))
  return <Plot title={title} total={formatAmount(total, token)} bars={bars} />
}

/** Each token that was taken has a plot of its own. */
function SalesPlots({ sales: { buckets }, config }: { sales: Sales; config: SellerConfig }): JSX.Element {
  const orders = buckets.reduce((sum, bucket) => sum + bucket.orders, 0)
  if (orders === 0) return <Empty>No orders in this period.</Empty>
  const taken = buckets.flatMap(({ assets }) => Object.keys(assets).filter((name) => assets[name] !== '0'))
  return (
    <div class="columns even">
      <Plot
        title="Orders"
        whole
        total={formatNumber(orders)}
        bars={buckets.map(({ start, orders }) => ({ start, height: orders, text: formatNumber(orders) }))}
      />
      {(taken.length === 0 || buckets.some(({ takings }) => takings !== '0')) && (
        <TakingsPlot
          title="Takings"
          token={sellerToken(config)}
          sums={buckets.map(({ start, takings }) => [start, takings])}
        />
      )}
      {[...new Set(taken)].sort().map((name) => (
        <TakingsPlot
          key={name}
          title={`Takings in ${name}`}
          token={tokenNamed(name, config)}
          sums={buckets.map(({ start, assets }) => [start, assets[name] ?? '0'])}
        />
      ))}
    </div>
  )
}

/** Such as `2 payments, 60 DOT, 5 USDT`. */
function describeTotal({ count, amount, assets = {} }: Total, config: SellerConfig): string {
  const inAssets = Object.entries(assets).map(([name, sum]) => formatAmount(sum, tokenNamed(name, config)))
  const native = amount === '0' && inAssets.length > 0 ? [] : [formatAmount(amount, sellerToken(config))]
  return [counted(count, 'payment'), ...native, ...inAssets].join(', ')
}

function Waiting(props: {
  title: string
  total?: Total | null
  config: SellerConfig
  children: ComponentChildren
}): JSX.Element {
  const { title, total, config, children } = props
  return (
    <section class="card">
      <h2>
        {title} {!!total?.count && <small>{describeTotal(total, config)}</small>}
      </h2>
      {total?.count === 0 ? <Empty>Nothing is {title.toLowerCase()}.</Empty> : children}
    </section>
  )
}

export function StatusPage({ config }: { config: SellerConfig }): JSX.Element {
  const [range, setRange] = useState<Range>()
  const polled = usePolled(range ?? '', () => requestJson<Overview>(`/overview.json${range ? `?range=${range}` : ''}`))
  const lists = usePolled('lists', readLists, { everyMs: 5000 })
  // The page stays as it is while another range loads.
  const last = useRef<Overview>()
  const overview = (last.current = polled.value ?? last.current)
  const [recent, held, unclaimed] = lists.value ?? []
  const token = sellerToken(config)
  const pending = <Pending error={lists.error} />

  const heading = (
    <>
      <h1>Status</h1>
      <p class="lead">How the service is doing, and what it has sold.</p>
    </>
  )
  if (!overview) {
    return (
      <>
        {heading}
        <Pending error={polled.error} />
      </>
    )
  }

  const { problems, chains, sales } = overview
  return (
    <>
      {heading}
      <HealthNotice
        problems={problems}
        stale={!!polled.error}
        upText="A payment made now would be served."
        downTitle="Not taking orders"
      />
      <div class="columns even">
        <ChainCard name={titleCase(config.sellerChain)} role="takes payments" chain={chains.seller} token={token} />
        <ChainCard
          name={titleCase(config.domainHostChain)}
          role="delivers"
          chain={chains.host}
          token={hostToken(config)}
        />
      </div>
      <section class="card">
        <div class="spread">
          <h2>Sales</h2>
          <Choice label="Period" options={RANGE_NAMES} value={range ?? sales?.range} onChange={setRange} />
        </div>
        {sales ? <SalesPlots sales={sales} config={config} /> : <Empty>The sales cannot be read just now.</Empty>}
      </section>
      <Waiting title="Held" total={overview.held} config={config}>
        {held ? <OrderList orders={held} config={config} /> : pending}
      </Waiting>
      <Waiting title="Unclaimed" total={overview.unclaimed} config={config}>
        {unclaimed ? <UnclaimedList payments={unclaimed} config={config} /> : pending}
      </Waiting>
      <section class="card">
        <h2>Recent orders</h2>
        {!recent ? (
          pending
        ) : recent.length > 0 ? (
          <OrderList orders={recent} config={config} />
        ) : (
          <Empty>No orders yet.</Empty>
        )}
      </section>
    </>
  )
}
