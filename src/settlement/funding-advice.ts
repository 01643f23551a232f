// What to send a payer that is short.
import type { Deployment } from '../db/deployment'
import type { Heartbeat } from '../db/heartbeat'
import type { AccountId } from '../support/account'
import { type Shown, showing } from '../support/show'
import type { Amount } from '../support/token'

/** Such as `Send 8.01 USDT to ADDRESS (…)`. Undefined while the processor has named no shortfall. */
export function fundingAdvice(
  { shortfall, payer }: { shortfall?: Amount[]; payer?: AccountId },
  show: Shown,
): string | undefined {
  if (!shortfall?.length || !payer) return undefined
  const sums = shortfall.map((amount) => show.money(amount)).join(' and ')
  return `Send ${sums} to ${show.account(payer)} (enough for all that waits, its minimum balance and its reserve for fees)`
}

export function fundingOfOrders(heartbeat: Heartbeat | undefined, deployment: Deployment): string | undefined {
  if (!heartbeat?.seller) return undefined
  const { token, assets = [], sellerPrefix: ss58Prefix } = deployment
  const shortfall = heartbeat.shortfall?.map(({ planck, assetId }) => ({ planck: BigInt(planck), assetId }))
  const show = showing({ tokens: [token, ...assets], ss58Prefix })
  return fundingAdvice({ shortfall, payer: heartbeat.seller.signer.account as AccountId }, show)
}
