import type { JSX } from 'preact'
import type { StarknetPayTo } from '../../invoice/data'
import { formatMoney, shorten } from '../format'
import { Notice } from '../parts/basics'
import { CopyButton } from '../parts/copy'
import { Destination } from './send'
import { starknetName } from './words'

/** How to pay on Starknet, where the amount is all that names the invoice. */
export function SendOnStarknet({ payTo: { address, chainId, methods } }: { payTo: StarknetPayTo }): JSX.Element {
  return (
    <section class="card">
      <div class="notice network busy">
        <h2>
          Send on <strong>{starknetName(chainId)}</strong> only
        </h2>
        <p>Not Ethereum. Money sent on any other network does not arrive, and may be lost.</p>
      </div>
      <Notice tone="warn" title="The amount must be exact">
        Its last digits say which invoice you are paying. Send it in one transfer, and do not round it.
      </Notice>
      <div class="field">
        <h3>{methods.length > 1 ? 'Send exactly one of these amounts' : 'Send exactly this amount'}</h3>
        <ul class="amounts">
          {methods.map((method) => (
            <li class="copyable" key={method.token}>
              <span>
                <strong>{formatMoney(method)}</strong>{' '}
                <small title={method.contract}>contract {shorten(method.contract)}</small>
              </span>
              <CopyButton text={method.amount} what={`the amount in ${method.token}`} />
            </li>
          ))}
        </ul>
      </div>
      <Destination address={address}>
        Pay from your own wallet: an exchange may round the amount, or take its fee out of it. If another amount has
        gone out, give the shop the transaction’s hash.
      </Destination>
    </section>
  )
}
