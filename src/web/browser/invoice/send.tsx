import type { ComponentChildren, JSX } from 'preact'
import type { PayMethod, PayTo } from '../../invoice/data'
import { formatMoney, networkName } from '../format'
import { CopyButton } from '../parts/copy'
import { site } from '../site'
import { QrCode } from './qr-code'
import { otherNetworks } from './words'

function Amount({ method }: { method: PayMethod }): JSX.Element {
  const { amount, token, assetId, raised } = method
  return (
    <li class="copyable">
      <span>
        <strong>{formatMoney(method)}</strong> {assetId !== undefined && <small>asset {assetId}</small>}
        {raised && (
          <span class="hint warn">More than is due: the network takes no smaller first payment in {token}.</span>
        )}
      </span>
      <CopyButton text={amount} what={`the amount in ${token}`} />
    </li>
  )
}

export function Destination({ address, children }: { address: string; children: ComponentChildren }): JSX.Element {
  return (
    <div class="field">
      <h3>To this address</h3>
      <div class="destination">
        <p class="copyable">
          <code translate={false}>{address}</code>
          <CopyButton text={address} what="the address" />
        </p>
        <QrCode text={address} label="The address as a QR code" />
        <p class="hint">{children}</p>
      </div>
    </div>
  )
}

/** How to pay from any wallet or exchange. */
export function Send({ payTo: { address, methods } }: { payTo: PayTo }): JSX.Element {
  const assets = methods.filter(({ assetId }) => assetId !== undefined).map(({ token }) => token)
  const least = methods.flatMap(({ minimum, token }) => (minimum ? formatMoney({ amount: minimum, token }) : []))
  return (
    <section class="card">
      <div class="notice network busy">
        <h2>
          Send on <strong>{networkName(site.chain!)}</strong> only
        </h2>
        <p>{otherNetworks(site.chain!, assets)}</p>
      </div>
      <div class="field">
        <h3>{methods.length > 1 ? 'Send one of these amounts' : 'Send this amount'}</h3>
        <ul class="amounts">
          {methods.map((method) => (
            <Amount key={method.token} method={method} />
          ))}
        </ul>
      </div>
      <Destination address={address}>
        No memo is needed. If an exchange takes its fee out of the amount, add the fee.
        {least.length > 0 &&
          ` You can pay in parts, of which the first in each token is at least ${least.join(' or ')}.`}
      </Destination>
    </section>
  )
}
