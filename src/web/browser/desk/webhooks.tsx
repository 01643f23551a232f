import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { DeliveryData, WebhookList } from '../../desk/data'
import { counted, shorten } from '../format'
import { Badge, Choice, Empty, Loading, Time, Verbatim } from '../parts/basics'
import { useAction } from '../use-action'
import type { Tone } from '../words'
import { Failure, Link } from './parts'
import { STORE, useDesk, useSession } from './session'

const FILTERS = { '': 'All', pending: 'Waiting', failed: 'Given up' }

const STATES: Record<DeliveryData['state'], { tone: Tone; label: string }> = {
  pending: { tone: 'busy', label: 'Waiting' },
  delivered: { tone: 'good', label: 'Delivered' },
  failed: { tone: 'bad', label: 'Given up' },
}

const SUPERSEDED =
  'This invoice has had later events. A plugin applies events as they come, so this one may undo them. Send it anyway?'

export function Deliveries(props: { list: WebhookList; withInvoice?: boolean; onChange(): void }): JSX.Element {
  const { list, withInvoice, onChange } = props
  const { ask } = useSession()
  const { busy, error, run } = useAction()
  const hostOf = (webhookId: string): string | undefined =>
    list.webhooks.flatMap(({ id, url }) => (id === webhookId ? new URL(url).host : []))[0]

  function resend({ id, webhookId, superseded, state }: DeliveryData): void {
    // One that is waiting keeps its place in the line.
    if (superseded && state !== 'pending' && !confirm(SUPERSEDED)) return
    run(() => ask(`${STORE}/webhooks/${webhookId}/deliveries/${id}/redeliver`, { method: 'POST' }).finally(onChange))
  }

  return (
    <>
      <Failure title="Not sent again" message={error} />
      <ul class="rows deliveries">
        {list.deliveries.map((delivery) => {
          const { id, type, state, invoiceId, webhookId, originalId, queuedAt, attempts, error } = delivery
          return (
            <li key={id}>
              <span>
                {type} <Badge {...STATES[state]} />
              </span>
              <button type="button" aria-disabled={busy} onClick={() => resend(delivery)}>
                {state === 'pending' ? 'Try now' : 'Resend'}
              </button>
              <small>
                <Time at={queuedAt} />
                {withInvoice && <Link to={{ view: 'invoice', id: invoiceId }}>invoice {shorten(invoiceId)}</Link>}
                <span>to {hostOf(webhookId)}</span>
                {originalId && <span>resent</span>}
                {error && <span>{`${counted(attempts, 'attempt')}: ${error}`}</span>}
              </small>
            </li>
          )
        })}
      </ul>
    </>
  )
}

export function Webhooks(): JSX.Element {
  const [state, setState] = useState<keyof typeof FILTERS>('')
  const { value: list, error, refresh } = useDesk<WebhookList>('webhooks', state ? { state } : {})
  return (
    <>
      <h1>Webhooks</h1>
      <p class="lead">What your shop has been told about its invoices.</p>
      <Failure title="The webhooks cannot be read" message={error?.message} />
      <section class="card">
        <h2>Endpoints</h2>
        {!list && !error && <Loading />}
        {list?.webhooks.length === 0 && <Empty>There are none. A shop’s plugin registers its own.</Empty>}
        {list?.webhooks.map(({ id, url, enabled }) => (
          <p key={id} class="spread">
            <Verbatim text={url} />
            <Badge tone={enabled ? 'good' : 'plain'} label={enabled ? 'On' : 'Off'} />
          </p>
        ))}
      </section>
      <section class="card">
        <div class="spread">
          <h2>Latest events</h2>
          <Choice label="Show" options={FILTERS} value={state} onChange={(chosen) => setState(chosen)} />
        </div>
        {list?.deliveries.length === 0 && <Empty>There are none.</Empty>}
        {!!list?.deliveries.length && <Deliveries list={list} withInvoice onChange={refresh} />}
      </section>
    </>
  )
}
