import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { InvoiceData } from '../../invoice/data'
import { formatMoney, networkName, shorten } from '../format'
import { Badge, Time } from '../parts/basics'
import { site } from '../site'
import { useAction } from '../use-action'
import type { InvoiceApi } from './use-invoice'
import { standingOfReturn } from './words'

function AddressForm({ api }: { api: InvoiceApi }): JSX.Element {
  const [address, setAddress] = useState('')
  const { busy, error, run } = useAction()
  function submit(event: Event): void {
    event.preventDefault()
    run(() => api.nameRefundAddress(address))
  }
  return (
    <form class="field" onSubmit={submit}>
      <label for="refund-address">Your address on {networkName(site.chain!)}</label>
      <input
        id="refund-address"
        value={address}
        onInput={({ currentTarget }) => setAddress(currentTarget.value.trim())}
        required
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        aria-describedby="refund-hint refund-error"
        aria-invalid={!!error}
      />
      <p id="refund-error" class="hint bad" role="alert">
        {error}
      </p>
      <p id="refund-hint" class="hint">
        It can be set only once. Do not give an exchange’s address: an exchange may not credit you with the money.
      </p>
      <label class="check">
        <input type="checkbox" required /> This address is from my own wallet
      </label>
      <button aria-disabled={busy}>{busy && <span class="spinner" />}Set refund address</button>
    </form>
  )
}

function Returns({ invoice: { returns, refundAddress } }: { invoice: InvoiceData }): JSX.Element {
  return (
    <ul class="rows">
      {returns.map((each) => {
        const standing = standingOfReturn(each, !!refundAddress)
        return (
          <li>
            <strong>{formatMoney(each)}</strong>
            <Badge {...standing} />
            <small class="wide">
              {standing.text}
              {each.time && <Time at={each.time} />}
              {each.hash && <span title={each.hash}>transaction {shorten(each.hash)}</span>}
            </small>
          </li>
        )
      })}
    </ul>
  )
}

/** What is owed or was sent back, and where to. */
export function RefundCard({ invoice, api }: { invoice: InvoiceData; api: InvoiceApi }): JSX.Element {
  const { returns, refundAddress } = invoice
  return (
    <section class="card">
      <h2>Refunds</h2>
      {returns.length > 0 && <Returns invoice={invoice} />}
      {refundAddress ? (
        <div class="field" role="status">
          <h3>Your refund address</h3>
          <code translate={false}>{refundAddress}</code>
          <p class="hint">Whatever is owed to you is sent there. Only the shop can change it.</p>
        </div>
      ) : returns.some(({ state }) => state === 'owed') ? (
        <AddressForm api={api} />
      ) : (
        <>
          <p class="hint">Money that is yours, such as an excess, goes back only to an address that you give here.</p>
          <details>
            <summary>Give a refund address</summary>
            <AddressForm api={api} />
          </details>
        </>
      )}
    </section>
  )
}
