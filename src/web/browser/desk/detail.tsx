import type { JSX } from 'preact'
import { type InvoiceDetail, SUMS, type WebhookList } from '../../desk/data'
import { formatMoney, formatPrice, shorten } from '../format'
import { Badge, Empty, Fact, Loading, Notice, Time, Verbatim } from '../parts/basics'
import { CopyButton } from '../parts/copy'
import { PaymentList } from '../parts/payments'
import { useAction } from '../use-action'
import { titleOf } from './list'
import { Advice, Failure } from './parts'
import { STORE, useDesk, useSession } from './session'
import { Deliveries } from './webhooks'
import { badgeOf, questionOnMark, SUM_NAMES, TRANSFERS } from './words'

type Props = { invoice: InvoiceDetail }

function Money({ invoice: { accounts, payments } }: Props): JSX.Element {
  return (
    <section class="card">
      <h2>Payments</h2>
      {payments.length > 0 ? <PaymentList payments={payments} /> : <Empty>Nothing has been paid.</Empty>}
      {accounts.length > 0 && (
        <dl class="facts sums">
          {SUMS.map((name) => {
            const some = accounts.filter((each) => each[name] !== '0')
            const text = some.map((each) => formatMoney({ amount: each[name], token: each.token })).join(', ')
            return text && <Fact name={SUM_NAMES[name]}>{text}</Fact>
          })}
        </dl>
      )}
    </section>
  )
}

function Transfers({ invoice: { transfers, refunds, starknet } }: Props): JSX.Element {
  const byHand = (starknet?.refunds ?? []).map((refund) => ({ ...refund, byHand: true }))
  return (
    <section class="card">
      <h2>Sweeps and refunds</h2>
      <ul class="rows">
        {transfers.map(({ reason, time, to, hash, failure, ...money }) => (
          <li>
            <strong>{formatMoney(money)}</strong>
            <Badge tone={failure ? 'bad' : 'good'} label={failure ? 'Failed' : (TRANSFERS[reason] ?? reason)} />
            <small class="wide">
              <Time at={time} />
              {to && <span title={to}>to {shorten(to)}</span>}
              {hash && <span title={hash}>transaction {shorten(hash)}</span>}
              {failure && <span>{failure}</span>}
            </small>
          </li>
        ))}
        {[...refunds, ...byHand].map(({ requestedAt, approved, ...money }) => (
          <li>
            <strong>{formatMoney(money)}</strong>
            <Badge tone="warn" label={approved ? 'Refund approved' : 'Refund asked for'} />
            <small class="wide">
              <Time at={requestedAt} />
              {'byHand' in money && <span>on Starknet, by hand</span>}
            </small>
          </li>
        ))}
      </ul>
    </section>
  )
}

function Decisions({ invoice: { decisions } }: Props): JSX.Element {
  return (
    <section class="card">
      <h2>Decisions</h2>
      <ul class="rows">
        {decisions.map(({ at, what, by }) => (
          <li>
            <span class="wide">{what}</span>
            <small class="wide">
              <Time at={Date.parse(at)} />
              <span>by {by}</span>
            </small>
          </li>
        ))}
      </ul>
    </section>
  )
}

function Details({ invoice }: Props): JSX.Element {
  const { id, address, earlierKey, createdAt, expiresAt, prices, refundAddress, metadata, starknet } = invoice
  return (
    <section class="card">
      <h2>Details</h2>
      <dl class="facts stacked">
        {prices.length > 0 && <Fact name="Price">{prices.map(formatMoney).join(' or ')}</Fact>}
        {!!starknet?.prices.length && (
          <Fact name="Exact price on Starknet">{starknet.prices.map(formatMoney).join(' or ')}</Fact>
        )}
        <Fact name="Made">
          <Time at={createdAt} />
        </Fact>
        <Fact name="To be paid by">
          <Time at={expiresAt} />
        </Fact>
        <Fact name="Invoice id">
          <code>{id}</code>
        </Fact>
        <Fact name={earlierKey ? 'Address, of an earlier payer key' : 'Address'}>
          <code>{address}</code>
        </Fact>
        <Fact name="Refund address">{refundAddress ? <code>{refundAddress}</code> : 'Not given'}</Fact>
        {starknet?.refundAddress && (
          <Fact name="Refund address on Starknet">
            <code>{starknet.refundAddress}</code>
          </Fact>
        )}
      </dl>
      {Object.keys(metadata).length > 0 && (
        <details>
          <summary>Metadata</summary>
          <dl class="metadata">
            {Object.entries(metadata).map(([name, value]) => (
              <>
                <dt>
                  <Verbatim text={name} />
                </dt>
                <dd>
                  <Verbatim text={typeof value === 'string' ? value : JSON.stringify(value)} />
                </dd>
              </>
            ))}
          </dl>
        </details>
      )}
    </section>
  )
}

function Marks({ invoice, onChange }: Props & { onChange(): void }): JSX.Element {
  const { id, marks } = invoice
  const { ask } = useSession()
  const { busy, error, run } = useAction()
  function mark(status: (typeof marks)[number]): void {
    if (!confirm(questionOnMark(status, invoice))) return
    run(() => ask(`${STORE}/invoices/${id}/status`, { method: 'POST', body: { status } }).finally(onChange))
  }
  return (
    <>
      <Failure title="Not marked" message={error} />
      {marks.length > 0 && (
        <div class="buttons">
          {marks.map((status) => (
            <button type="button" aria-disabled={busy} onClick={() => mark(status)}>
              Mark {status}
            </button>
          ))}
        </div>
      )}
    </>
  )
}

export function InvoiceView({ id }: { id: string }): JSX.Element {
  const { value: invoice, error, refresh } = useDesk<InvoiceDetail>(`invoices/${id}`)
  const hooks = useDesk<WebhookList>('webhooks', { invoiceId: id })
  const failure = <Failure title="The invoice cannot be read" message={error?.message} />
  if (!invoice) {
    return (
      <>
        <h1>Invoice</h1>
        {error ? failure : <Loading />}
      </>
    )
  }

  const { amount, currency, link, holds, transfers, refunds, starknet } = invoice
  return (
    <>
      <h1>{titleOf(invoice)}</h1>
      <p class="lead">
        {formatPrice(amount, currency)} <Badge {...badgeOf(invoice)} />
      </p>
      {failure}
      {invoice.outOfDate && (
        <Notice tone="warn" title="This may be out of date">
          The processor is down, or behind the chain. A payment may have come that is not shown yet.
        </Notice>
      )}
      {invoice.uncounted.map((each) => (
        <Notice tone="warn" title={`${formatMoney(each)} is held at the address`}>
          <Advice text={each.advice} />
        </Notice>
      ))}
      {invoice.lateAdvice && (
        <Notice tone="warn" title="A late payment has not been counted">
          {invoice.lateAdvice}
        </Notice>
      )}
      {holds.map(({ party, token, advice }) => (
        <Notice tone="warn" title={`${token} for ${party === 'shop' ? 'you' : 'the buyer'} is held`}>
          <Advice text={advice} />
        </Notice>
      ))}
      {starknet?.advice && (
        <Notice tone="warn" title="You owe the buyer money on Starknet">
          <Advice text={starknet.advice} />
        </Notice>
      )}
      <div class="columns">
        <div class="stack">
          <section class="card">
            <h2>Payment link</h2>
            <p class="copyable">
              <a href={link} target="_blank" rel="noreferrer">
                {link}
              </a>
              <CopyButton text={link} what="the link" />
            </p>
            <p class="hint">Give it to the buyer alone: whoever has it can set the refund address.</p>
          </section>
          <Money invoice={invoice} />
          {transfers.length + refunds.length + (starknet?.refunds.length ?? 0) > 0 && <Transfers invoice={invoice} />}
          {invoice.decisions.length > 0 && <Decisions invoice={invoice} />}
          {!!hooks.value?.deliveries.length && (
            <section class="card">
              <h2>Webhook events</h2>
              <Deliveries list={hooks.value} onChange={hooks.refresh} />
            </section>
          )}
        </div>
        <div class="stack">
          <Details invoice={invoice} />
          <Marks invoice={invoice} onChange={() => [refresh(), hooks.refresh()]} />
        </div>
      </div>
    </>
  )
}
