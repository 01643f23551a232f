// The buyer's page of one invoice.
import type { JSX } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import type { InvoiceData, NoInvoice } from '../../invoice/data'
import { formatDuration, formatPrice, networkName } from '../format'
import { mount } from '../mount'
import { Choice, Notice } from '../parts/basics'
import { Masthead } from '../parts/masthead'
import { PaymentList } from '../parts/payments'
import { embedded, site } from '../site'
import { sleep, useTask } from '../use-polled'
import { FailureNotice } from '../wallet/pay-button'
import { UnderWay } from '../wallet/under-way'
import { usePayment } from '../wallet/use-payment'
import { payeeOf } from './pay'
import { RefundCards } from './refund'
import { Send } from './send'
import { SendOnStarknet } from './send-starknet'
import { UncountedCard } from './uncounted'
import { useInvoice } from './use-invoice'
import { WalletCard } from './wallet'
import { standingOf, starknetName } from './words'

const REDIRECT_MS = 2000
const HURRY_MS = 5 * 60_000

function TimeLeft({ ms }: { ms: number }): JSX.Element {
  const seconds = Math.floor(ms / 1000)
  const clock = `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, '0')}`
  return (
    <span class={`badge timer ${ms < HURRY_MS ? 'warn' : 'plain'}`} role="timer">
      {seconds < 7200 ? clock : formatDuration(seconds)} left
    </span>
  )
}

/** A buyer who has money to get back is left on the page that tells them of it. */
function WayBack({ invoice: { status, returns, back }, busy }: { invoice: InvoiceData; busy: boolean }): JSX.Element {
  const { url, automatically } = back!
  const isPaid = status === 'Settled'
  const leaves =
    automatically && isPaid && !busy && returns.every(({ state }) => ['wentAlong', 'burnt'].includes(state))
  useTask(String(leaves), async (signal) => {
    if (!leaves) return
    await sleep(REDIRECT_MS, signal)
    if (!signal.aborted) location.replace(url)
  })
  return (
    <a class={isPaid ? 'button primary' : 'back'} href={url} rel="noreferrer">
      {leaves && <span class="spinner" />}
      <span>
        Back to <bdi>{site.storeName}</bdi>
      </span>
    </a>
  )
}

function InvoicePage({ first }: { first: InvoiceData }): JSX.Element {
  const { invoice, msLeft, error, api } = useInvoice(first)
  const payment = usePayment(useMemo(() => payeeOf(api, invoice), []))
  const { attempt } = payment
  // The time runs out by the page's own clock too, in case the server cannot be reached.
  const payTo = msLeft > 0 ? invoice.payTo : undefined
  const standing = standingOf(invoice, !!payTo)
  const { payments, refundAddress } = invoice
  const [network, setNetwork] = useState<'here' | 'starknet'>('here')
  const starknet = network === 'starknet' || payTo?.methods.length === 0 ? payTo?.starknet : undefined

  return (
    <div class={payTo ? 'invoice' : 'invoice closed'}>
      <Masthead name={site.storeName!} />
      <main>
        <div class="spread">
          <h1>
            {payTo ? 'Pay' : 'Invoice for'} {formatPrice(invoice.amount, invoice.currency)}
          </h1>
          {payTo && <TimeLeft ms={msLeft} />}
        </div>
        {error && (
          <Notice tone="bad" title="The shop cannot be reached">
            What you see may be out of date. If you have paid, do not pay again. This page keeps trying.
          </Notice>
        )}
        <div class="standing" aria-live="polite">
          {!error && invoice.outOfDate && invoice.status !== 'Settled' && (
            <Notice tone="warn" title="If you have paid, do not pay again">
              The shop is behind, so this page may be out of date. Your payment will show once it has caught up.
            </Notice>
          )}
          {standing && (
            <Notice tone={standing.tone} title={standing.label}>
              {standing.text}
            </Notice>
          )}
        </div>
        {!payTo && <FailureNotice failure={payment.failure} />}
        {payTo?.starknet && payTo.methods.length > 0 && !attempt && (
          <Choice<typeof network>
            label="Network"
            options={{ here: networkName(site.chain!), starknet: starknetName(payTo.starknet.chainId) }}
            value={network}
            onChange={setNetwork}
          />
        )}
        <div class={payTo && !starknet ? 'columns' : 'stack'}>
          {attempt ? (
            <UnderWay attempt={attempt} heading="h2" onAbandon={payment.abandon} />
          ) : starknet ? (
            <SendOnStarknet payTo={starknet} />
          ) : (
            payTo && <Send payTo={payTo} />
          )}
          <div class="stack">
            {payTo && !starknet && site.rpcUrl && (
              <WalletCard methods={payTo.methods} hasRefundAddress={!!refundAddress} payment={payment} api={api} />
            )}
            {payments.length > 0 && (
              <section class="card">
                <h2>Payments</h2>
                <PaymentList payments={payments} />
              </section>
            )}
            {invoice.uncounted.length > 0 && <UncountedCard transfers={invoice.uncounted} />}
            <RefundCards invoice={invoice} api={api} mayPayHere={invoice.status === 'New' && !starknet} />
          </div>
        </div>
        {invoice.back && <WayBack invoice={invoice} busy={!!attempt} />}
        <p class="hint footnote">
          This page updates by itself. Keep its link to yourself
          {refundAddress ? '' : ': whoever has it can set the refund address'}.
        </p>
      </main>
    </div>
  )
}

function Trouble({ trouble }: NoInvoice): JSX.Element {
  const [title, text] =
    trouble === 'missing'
      ? ['There is no such invoice', 'Check that you have the whole link, or ask the shop for a new one.']
      : ['The invoice cannot be shown just now', 'This page keeps trying. A payment that you have made is safe.']
  return (
    <div class="invoice closed">
      <Masthead name={site.storeName!} />
      <main>
        <h1>{title}</h1>
        <p class="lead">{text}</p>
      </main>
    </div>
  )
}

const data = embedded<InvoiceData | NoInvoice>('data')
document.title = `Invoice · ${site.storeName}`
mount('trouble' in data ? <Trouble {...data} /> : <InvoicePage first={data} />)
