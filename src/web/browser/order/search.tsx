import type { JSX } from 'preact'
import type { Order, OrderFilter, SellerConfig } from 'seller-squid/client'
import { mergeOrders } from '../../../client/orders'
import { formatAccount, parseAccount } from '../../../support/account'
import { listUnclaimed, type Unclaimed } from '../ledger'
import { Empty, Pending } from '../parts/basics'
import { OrderList, UnclaimedList } from '../parts/lists'
import { seller } from '../seller'
import { pathTo } from '../site'
import { usePolled } from '../use-polled'

const PAGE_SIZE = 25

interface Found {
  orders: Order[]
  hasOlder: boolean
  unclaimed: Unclaimed[]
}

/** An opId may look like anything, so the text is tried as each thing that it could be. */
async function find(text: string, page: number, config: SellerConfig): Promise<Found> {
  const account = parseAccount(text)
  const filter: OrderFilter = account ? { address: account } : { domain: text }
  const range = { limit: PAGE_SIZE + 1, offset: page * PAGE_SIZE }
  const lists = await Promise.all([{ opId: text }, filter].map((each) => seller.findOrders(each, range)))

  const stray = account
    ? { transfer: { from: { id_eq: formatAccount(account, config.domainHostChainPrefix) } } }
    : { OR: [`::${text}::`, `::${text}.`].map((part) => ({ remark_containsInsensitive: part })) }
  return {
    orders: mergeOrders(lists.map((list) => list.slice(0, PAGE_SIZE))),
    hasOlder: lists.some((list) => list.length > PAGE_SIZE),
    unclaimed: page === 0 ? await listUnclaimed(stray, PAGE_SIZE) : [],
  }
}

function Results({ text, page, config }: { text: string; page: number; config: SellerConfig }): JSX.Element {
  const { value: found, error } = usePolled(text, () => find(text, page, config), { everyMs: 5000 })
  const link = (to: number): string => pathTo(`/orders?${new URLSearchParams({ q: text, page: String(to) })}`)
  return (
    <>
      <section class="card">
        <h2>Orders</h2>
        {!found && <Pending error={error} />}
        {found?.orders.length === 0 && <Empty>No order matches. A new payment takes a few seconds to appear.</Empty>}
        {!!found?.orders.length && <OrderList orders={found.orders} config={config} />}
        {(page > 0 || found?.hasOlder) && (
          <p class="pager">
            {page > 0 && <a href={link(page - 1)}>Newer</a>}
            {found?.hasOlder && <a href={link(page + 1)}>Older</a>}
          </p>
        )}
      </section>
      {!!found?.unclaimed.length && (
        <section class="card">
          <h2>Payments that started no order</h2>
          <p class="hint">These are not returned automatically. Contact the seller and quote the payment’s id.</p>
          <UnclaimedList payments={found.unclaimed} config={config} />
        </section>
      )}
    </>
  )
}

export function Search({ config }: { config: SellerConfig }): JSX.Element {
  const query = new URLSearchParams(location.search)
  const text = query.get('q')?.trim() ?? ''
  const page = Math.max(0, parseInt(query.get('page') ?? '') || 0)
  return (
    <>
      <h1>Find an order</h1>
      <p class="lead">An address finds the orders that it paid for, and those that were made for it.</p>
      <form class="card" role="search" action={pathTo('/orders')}>
        <label for="q">Order id, name or address</label>
        <div class="joined">
          <input id="q" name="q" type="search" defaultValue={text} required autocapitalize="off" spellcheck={false} />
          <button class="primary">Search</button>
        </div>
      </form>
      {text && <Results text={text} page={page} config={config} />}
    </>
  )
}
