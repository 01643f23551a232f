import type { JSX } from 'preact'
import type { SellerConfig } from 'seller-squid/client'
import type { PAGES } from '../shared'
import { Checkout } from './checkout/page'
import { titleCase } from './format'
import { mount } from './mount'
import { OrderPage } from './order/page'
import { Search } from './order/search'
import { Loading, Notice } from './parts/basics'
import { Masthead } from './parts/masthead'
import { seller } from './seller'
import { pathTo } from './site'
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
      <Masthead name={config ? `${titleCase(config.domainHostChain)} names` : 'Names'} href={pathTo('/')}>
        <nav aria-label="Pages">
          {LINKS.map(([path, label]) => (
            <a href={pathTo(path)} aria-current={path === here ? 'page' : undefined}>
              {label}
            </a>
          ))}
        </nav>
      </Masthead>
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

mount(<App />)
