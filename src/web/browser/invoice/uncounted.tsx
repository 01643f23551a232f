import type { JSX } from 'preact'
import type { UncountedData } from '../../invoice/data'
import { formatMoney, shorten } from '../format'
import { Badge, Time } from '../parts/basics'

const WHY: Record<UncountedData['reason'], string> = {
  Locked: 'It came locked, so it cannot be spent.',
  Unlisted: 'The shop does not take this token.',
  Missed: 'It was found only after the invoice had ended.',
}

/** The shop knows neither the name nor the decimals of a token that it has never listed. */
const amountOf = (money: UncountedData): string =>
  /^asset \d+$/.test(money.token) ? `${money.amount} units of ${money.token}` : formatMoney(money)

/** Transfers to the invoice's address that pay nothing. */
export function UncountedCard({ transfers }: { transfers: UncountedData[] }): JSX.Element {
  return (
    <section class="card">
      <h2>Not counted</h2>
      <ul class="rows">
        {transfers.map((transfer) => (
          <li>
            <strong>{amountOf(transfer)}</strong>
            <Badge tone="warn" label="Not counted" />
            <small class="wide">
              <Time at={transfer.time} />
              {transfer.hash && <span title={transfer.hash}>transaction {shorten(transfer.hash)}</span>}
              <span>{WHY[transfer.reason]}</span>
            </small>
          </li>
        ))}
      </ul>
      <p class="hint">If you sent this, contact the shop.</p>
    </section>
  )
}
