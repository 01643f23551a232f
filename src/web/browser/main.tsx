import { type JSX, render } from 'preact'
import type { SellerConfig } from 'seller-squid/client'
import type { PAGES } from '../shared'
import { Checkout } from './checkout/page'
import { titleCase } from './format'
import { OrderPage } from './order/page'
import { Search } from './order/search'
import { Loading, Notice } from './parts/basics'
import { pathTo, seller, site } from './seller'
import { StatusPage } from './status/page'
import { usePolled } from './use-polled'

type Path = keyof typeof PAGES

const VIEWS: Record<Path, (props: { config: SellerConfig }) => JSX.Element> = {
  '/': Checkout,
  '/order': OrderPage,
  '/orders': Search,
  '/overview': StatusPage,
}

const LINKS: [Path, string][] = [
  ['/', 'Buy'],
  ['/orders', 'Orders'],
  ['/overview', 'Status'],
]

const title = document.title
// The server can also be visited past its proxy, without the base.
const here = (Object.keys(VIEWS) as Path[]).find((path) => [pathTo(path), path].includes(location.pathname)) ?? '/'

function App(): JSX.Element {
  const { value: config, error } = usePolled('config', seller.config)
  const View = VIEWS[here]
  return (
    <>
      <header class="masthead">
        <a class="brand" href={pathTo('/')}>
          {config ? `${titleCase(config.domainHostChain)} names` : 'Names'}
        </a>
        {site.devAccount && <span class="badge warn">Test funds</span>}
        <nav aria-label="Pages">
          {LINKS.map(([path, label]) => (
            <a href={pathTo(path)} aria-current={path === here ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
      </header>
      <main>
        {!config && <h1 class="unseen">{title}</h1>}
        {error && (
          <Notice tone="bad" title="The seller cannot be reached">
            {config && 'What you see may be out of date. '}This page keeps trying.
          </Notice>
        )}
        {config ? <View config={config} /> : !error && <Loading />}
      </main>
    </>
  )
}

// A page that Back brings out of the browser's cache would show a payment as it was before it was sent.
addEventListener('pageshow', ({ persisted }) => persisted && location.reload())

render(<App />, document.body.appendChild(document.createElement('div')))
