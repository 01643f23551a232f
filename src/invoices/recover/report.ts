import { iso, type Shown } from '../../support/show'
import { columns, seconds } from '../../support/terminal'
import { Tally } from '../../support/token'
import { WHY_UNCOUNTED } from '../reports/uncounted'
import type { Transfer } from './move'
import type { Finding, LeftReason } from './survey'

const WHY: Record<LeftReason, string> = {
  Open: 'the invoice is still open',
  OwedToBuyer: 'it is owed to the buyer',
  ProcessorSweeps: 'the processor sweeps it',
  NotInBooks: 'the store’s books do not show it',
  Unlisted: 'it is the buyer’s once its token is listed',
  AssetFrozen: 'its issuer has frozen it, or blocked the receiver',
  ReceiverNotReady: 'the receiver cannot hold it',
  NotTransferable: 'a lock or another token pins it',
}

/** Such as `12 DOT and 3.5 USDT`. */
export function total(amounts: Pick<Finding, 'planck' | 'assetId'>[], show: Shown): string {
  const sums = new Tally(amounts).amounts().filter(({ planck }) => planck > 0n)
  return sums.map(show.money).join(' and ') || 'nothing'
}

export function findingTable(findings: Finding[], show: Shown): string[] {
  const rows = findings.map(({ address, madeAt, assetId, balance, planck, left }) => [
    show.account(address),
    seconds(iso(madeAt)),
    show.money({ planck: balance, assetId }),
    planck > 0n ? show.money({ planck, assetId }) : '-',
    left ? WHY[left] : '',
  ])
  const notes = findings.flatMap(({ address, assetId, uncounted }) =>
    uncounted.map(
      (reason) => `At ${show.account(address)}, ${show.token(assetId).name} does not count: ${WHY_UNCOUNTED[reason]}.`,
    ),
  )
  return [...columns([['ADDRESS', 'MADE', 'HOLDS', 'TO MOVE', 'THE REST STAYS SINCE'], ...rows], [2, 3]), ...notes]
}

export function transferLine(transfer: Transfer, show: Shown): string {
  const what = `${show.money(transfer)} from ${show.account(transfer.address)} in block ${transfer.height}`
  return transfer.failure ? `Failed to move ${what}: ${transfer.failure}` : `Moved ${what}`
}

export function findingJson(finding: Finding, show: Shown): object {
  const { address, path, madeAt, assetId, balance, planck, left, uncounted } = finding
  return {
    address: show.account(address),
    path,
    madeAt: iso(madeAt),
    token: show.token(assetId).name,
    assetId: assetId ?? null,
    balancePlanck: String(balance),
    movablePlanck: String(planck),
    left: left ?? null,
    uncounted,
  }
}

export function transferJson({ address, assetId, planck, height, failure }: Transfer, show: Shown): object {
  return {
    address: show.account(address),
    token: show.token(assetId).name,
    assetId: assetId ?? null,
    amountPlanck: String(planck),
    block: height,
    failure: failure ?? null,
  }
}
