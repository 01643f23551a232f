import type { JSX } from 'preact'
import { useState } from 'preact/hooks'
import type { PayMethod } from '../../invoice/data'
import { formatMoney } from '../format'
import { Choice } from '../parts/basics'
import { site } from '../site'
import { FailureNotice, PayButton } from '../wallet/pay-button'
import { PayerField } from '../wallet/payer-field'
import type { Paying } from '../wallet/use-payment'
import type { Payer } from '../wallet/wallets'
import { billOf, type InvoiceAttempt } from './pay'
import type { InvoiceApi } from './use-invoice'

interface Props {
  methods: PayMethod[]
  hasRefundAddress: boolean
  payment: Paying<InvoiceAttempt>
  api: InvoiceApi
}

/** Paying through a wallet extension, or a wallet's own browser. It stays connected while a payment is under way. */
export function WalletCard({ methods, hasRefundAddress, payment, api }: Props): JSX.Element {
  const [payer, setPayer] = useState<Payer | undefined>(site.devAccount)
  const [token, setToken] = useState<string>()
  const method = methods.find((each) => each.token === token) ?? methods[0]!
  const feeToken = method.assetId === undefined ? '' : `, in ${method.token} if that is all you have`
  return (
    <section class="card" hidden={!!payment.attempt}>
      <h2>Or pay through a wallet</h2>
      <fieldset disabled={!!payment.phase} aria-label="Account and token">
        <PayerField payer={payer} onChange={setPayer} />
        {payer && methods.length > 1 && (
          <Choice
            label="Pay in"
            options={Object.fromEntries(methods.map(({ token }) => [token, token]))}
            value={method.token}
            onChange={setToken}
          />
        )}
      </fieldset>
      {!payer && <FailureNotice failure={payment.failure} />}
      {payer && (
        <>
          <PayButton
            payment={payment}
            label={`Pay ${formatMoney(method)}`}
            onPress={() => payment.start(billOf(api, method, payer))}
          />
          <p class="hint">
            The network adds a small fee{feeToken}.{' '}
            {!hasRefundAddress && 'Once it has paid, this account becomes your refund address.'}
          </p>
        </>
      )}
    </section>
  )
}
