import type { JSX } from 'preact'
import { useMemo, useState } from 'preact/hooks'
import { useAction } from '../use-action'
import { Failure, Field, submitted } from './parts'
import { go } from './place'
import { STORE, useSession } from './session'

const randomKey = (): string => crypto.getRandomValues(new Uint32Array(4)).join('-')

export function NewInvoice(): JSX.Element {
  const { shop, ask } = useSession()
  const { busy, error, run } = useAction()
  // The same fields, sent again after a lost answer, get the invoice that they made.
  const keys = useMemo(() => new Map<string, string>(), [])
  const [time, setTime] = useState(shop.minutes)

  async function make({
    amount,
    currency,
    orderId,
    itemDesc,
    minutes,
    everyToken,
  }: Record<string, string>): Promise<void> {
    const metadata = { orderId: orderId || undefined, itemDesc: itemDesc || undefined }
    const body = {
      amount,
      currency,
      metadata,
      checkout: { expirationMinutes: minutes, paymentMethods: everyToken && shop.methods },
    }
    const key = keys.get(JSON.stringify(body)) ?? randomKey()
    keys.set(JSON.stringify(body), key)
    const made = await ask(`${STORE}/invoices`, { method: 'POST', body, headers: { 'Idempotency-Key': key } })
    go({ view: 'invoice', id: (await made.json()).id })
  }

  return (
    <>
      <h1>New invoice</h1>
      <p class="lead">You get a link to send to the buyer. Its rates are fixed until its time is up.</p>
      <form class="card narrow" onSubmit={submitted((fields) => run(() => make(fields)))}>
        <div class="pair">
          <Field name="amount" label="Amount" inputMode="decimal" placeholder="12.50" required />
          <Field name="currency" label="Currency" defaultValue={shop.currencies[0]} list="currencies" required />
        </div>
        <datalist id="currencies">
          {shop.currencies.map((currency) => (
            <option value={currency} />
          ))}
        </datalist>
        <Field
          name="minutes"
          label="Minutes to pay"
          type="number"
          min={1}
          defaultValue={String(shop.minutes)}
          onInput={({ currentTarget }) => setTime(Number(currentTarget.value))}
          required
        />
        {time > shop.volatileMinutes && (
          <>
            <p class="hint">
              With over a day to pay, it takes only stablecoins and its own currency. A buyer could wait for any other
              token to fall, and pay at today’s rate.
              {shop.starknet && ' With over a week, it cannot be paid on Starknet.'}
            </p>
            <label class="check">
              <input type="checkbox" name="everyToken" /> Take every token all the same
            </label>
          </>
        )}
        <Field name="orderId" label="Order id" hint="optional" />
        <Field name="itemDesc" label="Note" hint="optional; the buyer does not see it" />
        <Failure title="No invoice was made" message={error} />
        <button class="primary" aria-disabled={busy}>
          {busy && <span class="spinner" />}Make invoice
        </button>
      </form>
    </>
  )
}
