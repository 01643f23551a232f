import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { InvoiceData, Return } from '../../invoice/data'
import { formatMoney, networkName, shorten } from '../format'
import { Badge, Time } from '../parts/basics'
import { site } from '../site'
import { useAction } from '../use-action'
import type { InvoiceApi } from './use-invoice'
import { standingOfReturn } from './words'

/** Refunds on one network. */
interface Refunds {
  /** Keeps the ids of two forms apart. */
  id: string
  title: string
  network: string
  returns: Return[]
  address: string | undefined
  name(address: string): Promise<unknown>
}

function AddressForm({ id, network, name }: Refunds): JSX.Element {
  const [address, setAddress] = useState('')
  const { busy, error, run } = useAction()
  function submit(event: Event): void {
    event.preventDefault()
    run(() => name(address))
  }
  return (
    <form class="field" onSubmit={submit}>
      <label for={`${id}-address`}>Your address on {network}</label>
      <input
        id={`${id}-address`}
        value={address}
        onInput={({ currentTarget }) => setAddress(currentTarget.value.trim())}
        required
        autocomplete="off"
        autocapitalize="off"
        spellcheck={false}
        aria-describedby={`${id}-hint ${id}-error`}
        aria-invalid={!!error}
      />
      <p id={`${id}-error`} class="hint bad" role="alert">
        {error}
      </p>
      <p id={`${id}-hint`} class="hint">
        It can be set only once. Do not give an exchange’s address: an exchange may not credit you with the money.
      </p>
      <label class="check">
        <input type="checkbox" required /> This address is from my own wallet
      </label>
      <button aria-disabled={busy}>{busy && <span class="spinner" />}Set refund address</button>
    </form>
  )
}

function Returns({ returns, address }: Refunds): JSX.Element {
  return (
    <ul class="rows">
      {returns.map((each) => {
        const standing = standingOfReturn(each, !!address)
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

function RefundCard(refunds: Refunds): JSX.Element {
  const { title, returns, address } = refunds
  return (
    <section class="card">
      <h2>{title}</h2>
      {returns.length > 0 && <Returns {...refunds} />}
      {address ? (
        <div class="field" role="status">
          <h3>Your refund address</h3>
          <code translate={false}>{address}</code>
          <p class="hint">Whatever is owed to you is sent there. Only the shop can change it.</p>
        </div>
      ) : returns.some(({ state }) => state === 'owed') ? (
        <AddressForm {...refunds} />
      ) : (
        <>
          <p class="hint">Money that is yours, such as an excess, goes back only to an address that you give here.</p>
          <details>
            <summary>Give a refund address</summary>
            <AddressForm {...refunds} />
          </details>
        </>
      )}
    </section>
  )
}

interface Props {
  invoice: InvoiceData
  api: InvoiceApi
  /** The buyer may be about to pay on the seller chain. */
  mayPayHere: boolean
}

/** What is owed or was sent back, and where to, for each network that has a part in the invoice. */
export function RefundCards({ invoice, api, mayPayHere }: Props): JSX.Element {
  const { payments, returns, refundAddress, starknetRefundAddress } = invoice
  const [here, there] = [returns.filter(({ starknet }) => !starknet), returns.filter(({ starknet }) => starknet)]
  const isUsedHere = payments.some(({ starknet }) => !starknet) || here.length > 0 || refundAddress
  return (
    <>
      {(mayPayHere || isUsedHere) && (
        <RefundCard
          {...{ id: 'refund', title: 'Refunds', network: networkName(site.chain!) }}
          {...{ returns: here, address: refundAddress, name: api.nameRefundAddress }}
        />
      )}
      {(there.length > 0 || starknetRefundAddress) && (
        <RefundCard
          {...{ id: 'starknet-refund', title: 'Refunds on Starknet', network: 'Starknet' }}
          {...{ returns: there, address: starknetRefundAddress, name: api.nameStarknetAddress }}
        />
      )}
    </>
  )
}
