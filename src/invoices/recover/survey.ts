// What is at the addresses in one finalized block, and how much of it may be taken.
import pMap from 'p-map'
import { readAsset, refusesAsset } from '../../chain/assets'
import { type ChainState, CONCURRENT_READS } from '../../chain/chain'
import type { AccountId } from '../../support/account'
import { FatalError, messageOf } from '../../support/errors'
import { accountsOf } from '../books'
import type { Invoice, UncountedReason } from '../invoice'
import { type Position, positionsAt } from '../positions'
import type { InvoiceStore } from '../store'
import { readTill } from '../store/till'
import { stillUncounted } from '../uncounted'
import type { FoundAddress } from './search'

export type LeftReason =
  /** The store has the invoice as unpaid, or as not yet anybody's. */
  | 'Open'
  | 'OwedToBuyer'
  | 'ProcessorSweeps'
  /** The store has the invoice, but its books are not what the address holds. */
  | 'NotInBooks'
  | 'Unlisted'
  | 'AssetFrozen'
  | 'ReceiverNotReady'
  | 'NotTransferable'

/** One token at one address. */
export interface Finding extends FoundAddress {
  assetId?: number
  balance: bigint
  /** What may be taken. */
  planck: bigint
  /** What may be taken never counted for the invoice. */
  isUncounted?: boolean
  /** Why some of the balance does not count, as far as the store knows. */
  uncounted: UncountedReason[]
  /** Why the rest stays, if any does. */
  left?: LeftReason
  /** The finalized block up to which the store knows the address. Undefined when it lacks the invoice. */
  judgedAt?: number
}

export interface SurveyOptions {
  assetIds: number[]
  /** Where the money would go. */
  to: AccountId
  /** Undefined when it is lost. */
  store?: InvoiceStore
}

type Share = Pick<Finding, 'planck' | 'left' | 'isUncounted'>

const leave = (left: LeftReason): Share => ({ planck: 0n, left })

/** Of a stored invoice, only what has been decided to be the shop's, and that no processor can sweep. */
function storedShare(invoice: Invoice, assetId: number | undefined, position: Position, payer?: AccountId): Share {
  const { balance, free, minimum } = position
  const account = accountsOf(invoice).find((each) => each.assetId === assetId)
  const { waiting = 0n, dueToShop = 0n, owedToBuyer = 0n } = account ?? {}
  if (['New', 'Processing'].includes(invoice.status) || waiting > 0n) return leave('Open')
  if (dueToShop === 0n) return leave(owedToBuyer > 0n ? 'OwedToBuyer' : 'NotInBooks')
  if (invoice.payer === payer) return leave('ProcessorSweeps')
  if (invoice.decisions.owner !== 'shop') return leave('Open')
  // The store is behind the chain: the shop's share may have left already.
  if (balance < dueToShop + owedToBuyer) return leave('NotInBooks')
  // As in a sweep, a remainder that the address could not keep goes along.
  if (balance - dueToShop < minimum) return { planck: free, left: 'NotTransferable' }
  if (free < dueToShop + owedToBuyer) return { planck: free - owedToBuyer, left: 'NotTransferable' }
  return { planck: dueToShop, left: owedToBuyer > 0n ? 'OwedToBuyer' : 'NotInBooks' }
}

const uncountedIn = (invoice: Invoice | undefined, assetId: number | undefined): ReturnType<typeof stillUncounted> =>
  invoice ? stillUncounted(invoice).filter(({ amount }) => amount.assetId === assetId) : []

/** Failing that, what never counted. `share` says why the invoice's own money stays. */
function uncountedShare(invoice: Invoice, assetId: number | undefined, position: Position, share: Share): Share {
  const { balance, free, minimum } = position
  const all = uncountedIn(invoice, assetId)
  // Once it is listed, it is the buyer's.
  if (all.some(({ reason }) => reason === 'Unlisted')) return leave('Unlisted')
  if (all.length === 0 || share.planck > 0n || share.left === 'Open') return share
  const account = accountsOf(invoice).find((each) => each.assetId === assetId)
  const counted = (account?.dueToShop ?? 0n) + (account?.owedToBuyer ?? 0n)
  const uncounted = all.reduce((sum, { amount }) => sum + amount.planck, 0n)
  const planck = uncounted < free - counted ? uncounted : free - counted
  const left = planck < uncounted ? 'NotTransferable' : share.left
  // The chain would burn a small remainder, or send it along.
  const losesRest = balance > planck && balance - planck < minimum
  return losesRest
    ? leave(counted > 0n ? (share.left as LeftReason) : 'NotInBooks')
    : { planck, left, isUncounted: true }
}

async function readStore(store: InvoiceStore | undefined, found: FoundAddress[]) {
  try {
    const invoices = (await store?.select('address = ANY($1)', [found.map(({ address }) => address)])) ?? []
    const till = store && (await readTill(store.db))
    return { payer: till?.payer, invoices: new Map(invoices.map((invoice) => [invoice.address, invoice])) }
  } catch (error) {
    throw new FatalError(`Cannot read the invoice store, so nothing more is done: ${messageOf(error)}`)
  }
}

/** An address's assets come before its share of the chain's own token, which they may pin there. */
export async function survey(state: ChainState, found: FoundAddress[], options: SurveyOptions): Promise<Finding[]> {
  const { assetIds, to, store } = options
  const { payer, invoices } = await readStore(store, found)
  const positionOf = positionsAt(state)
  const assets = new Map(await Promise.all(assetIds.map(async (id) => [id, await readAsset(state, id)] as const)))

  async function shareOf(
    invoice: Invoice | undefined,
    assetId: number | undefined,
    position: Position,
  ): Promise<Share> {
    const share: Share = invoice
      ? uncountedShare(invoice, assetId, position, storedShare(invoice, assetId, position, payer))
      : { planck: position.free, left: 'NotTransferable' }
    if (share.planck <= 0n) return { ...share, planck: 0n }
    if (assetId === undefined) return share
    const asset = assets.get(assetId)
    if (!asset || position.frozen) return leave('AssetFrozen')
    const refusal = await refusesAsset(state, { planck: share.planck, assetId }, asset, to)
    return refusal ? leave(refusal === 'blocked' ? 'AssetFrozen' : 'ReceiverNotReady') : share
  }

  const places = found.flatMap((each) => {
    const others = invoices.get(each.address)?.uncounted?.deposits.flatMap(({ amount }) => amount.assetId ?? []) ?? []
    return [...new Set([...assetIds, ...others]), undefined].map((assetId) => ({ ...each, assetId }))
  })
  const findings = await pMap(
    places,
    async (place): Promise<Finding[]> => {
      const [position, invoice] = [await positionOf(place.address, place.assetId), invoices.get(place.address)]
      const { balance } = position
      if (balance === 0n) return []
      const { planck, left, isUncounted } = await shareOf(invoice, place.assetId, position)
      const judgedAt = invoice && (invoice.judged?.height ?? -1)
      const uncounted = uncountedIn(invoice, place.assetId).map(({ reason }) => reason)
      return [
        { ...place, balance, planck, isUncounted, uncounted, left: planck < balance ? left : undefined, judgedAt },
      ]
    },
    { concurrency: CONCURRENT_READS },
  )
  return findings.flat()
}
