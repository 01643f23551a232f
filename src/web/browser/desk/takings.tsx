import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { Takings, TokenTakings } from '../../desk/data'
import { Empty, Loading } from '../parts/basics'
import { useAction } from '../use-action'
import { Failure, Field } from './parts'
import { useDesk, useSession } from './session'

const REFRESH_MS = 60_000
const DAY_MS = 86_400_000

const daysAgo = (days: number): string => new Date(Date.now() - days * DAY_MS).toISOString().slice(0, 10)

/** A link cannot carry the key, so the file is fetched first and then saved. */
function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file)
  Object.assign(document.createElement('a'), { href, download: name }).click()
  setTimeout(() => URL.revokeObjectURL(href), 60_000)
}

function Row({ name, takings: { token, taken, refunded, net } }: { name: string; takings: TokenTakings }): JSX.Element {
  return (
    <tr>
      <th scope="row">{name}</th>
      <td>{token}</td>
      <td>{taken}</td>
      <td>{refunded === '0' ? '–' : refunded}</td>
      <td>{net}</td>
    </tr>
  )
}

function Table({ takings: { days, totals } }: { takings: Takings }): JSX.Element {
  if (days.length === 0) return <Empty>Nothing was taken in this period.</Empty>
  return (
    <div class="scrolls" role="region" aria-label="Takings by day and token" tabIndex={0}>
      <table>
        <thead>
          <tr>
            {['Day', 'Token', 'Taken', 'Refunded', 'Net'].map((name) => (
              <th scope="col">{name}</th>
            ))}
          </tr>
        </thead>
        <tbody>
          {days.map((each) => (
            <Row name={each.day} takings={each} />
          ))}
        </tbody>
        <tfoot>
          {totals.map((each) => (
            <Row name="Total" takings={each} />
          ))}
        </tfoot>
      </table>
    </div>
  )
}

export function TakingsView(): JSX.Element {
  const { ask } = useSession()
  const [period, setPeriod] = useState({ from: daysAgo(29), to: daysAgo(0) })
  const { value: takings, error } = useDesk<Takings>('takings', period, REFRESH_MS)
  const download = useAction()

  async function saveCsv(): Promise<void> {
    const file = await (await ask(`/desk/api/invoices.csv?${new URLSearchParams(period)}`, { slow: true })).blob()
    save(file, `invoices-${period.from}-to-${period.to}.csv`)
  }

  const dayField = (name: keyof typeof period, label: string): JSX.Element => (
    <Field
      {...{ name, label }}
      type="date"
      defaultValue={period[name]}
      onChange={({ currentTarget: { value } }) => value && setPeriod({ ...period, [name]: value })}
    />
  )

  return (
    <>
      <h1>Takings</h1>
      <p class="lead">What reached your account on each day, in UTC, and what you refunded after a sale.</p>
      <div class="card period">
        {dayField('from', 'From')}
        {dayField('to', 'To')}
        <button type="button" aria-disabled={download.busy} onClick={() => download.run(saveCsv)}>
          {download.busy && <span class="spinner" />}Download CSV
        </button>
      </div>
      <Failure title="The file was not made" message={download.error} />
      <Failure title="The takings cannot be read" message={error?.message} />
      {(takings || !error) && <div class="card">{takings ? <Table takings={takings} /> : <Loading />}</div>}
    </>
  )
}
