// The status page of a seller that has no host chain. It asks no GraphQL API, and says nothing of invoices.
import type { JSX } from 'preact'
import type { Overview } from '../../shared'
import { networkName, PLANCK } from '../format'
import { requestJson } from '../http'
import { mount } from '../mount'
import { Pending } from '../parts/basics'
import { Masthead } from '../parts/masthead'
import { site } from '../site'
import { usePolled } from '../use-polled'
import { ChainCard } from './chain-card'
import { HealthNotice } from './health-notice'

function Figures({ overview, stale }: { overview: Overview; stale: boolean }): JSX.Element {
  const { problems, token, chains } = overview
  return (
    <>
      <HealthNotice
        problems={problems}
        stale={stale}
        upText="A payment made now would be seen."
        downTitle="Not operational"
      />
      <ChainCard
        name={networkName(site.chain!)}
        role="takes payments"
        chain={chains.seller}
        token={token ? { name: token.name, decimal: token.decimals } : PLANCK}
      />
    </>
  )
}

function App(): JSX.Element {
  const { value, error } = usePolled('overview', () => requestJson<Overview>('/overview.json'))
  return (
    <>
      <Masthead name="Payments" />
      <main>
        <h1>Status</h1>
        <p class="lead">How the service is doing.</p>
        {value ? <Figures overview={value} stale={!!error} /> : <Pending error={error} />}
      </main>
    </>
  )
}

mount(<App />)
