import { isDeepStrictEqual } from 'node:util'
import pMap from 'p-map'
import { payCall } from '../chain/assets'
import { remarkCall } from '../chain/calls'
import { type Chain, type ChainState, CONCURRENT_READS, timed } from '../chain/chain'
import { derivedTransferCall } from '../chain/derivative'
import { readHoldings } from '../chain/holdings'
import type { Problem } from '../db/heartbeat'
import { formatInvoiceRecord, type InvoiceRecord } from '../remark/invoice-record'
import type { Item } from '../settlement/packing'
import type { Due, DueSource, PayerView } from '../settlement/payer-lane'
import { limitsOf } from '../config/token-limits'
import type { Clock } from '../support/clock'
import { FatalError, messageOf } from '../support/errors'
import type { Logger } from '../support/log'
import { type Amount, Tally } from '../support/token'
import { succeeded } from './books'
import { followIndex, type ReadIndex } from './follow'
import type { Fraction } from './fraction'
import { createFundingWatch, type FundingWatch, readOwnFunds } from './funding'
import { createIdentityKeeper, type KeeperOptions, type KeyAt } from './identity/keeper'
import type { Hold, HoldReason, Invoice } from './invoice'
import { partyIn, plan, type PlanView, type Step } from './plan'
import { positionsAt } from './positions'
import { createProgressKeeper, type Sight } from './progress'
import { valueOf } from './status'
import type { Rates } from './terms'
import { createTillKeeper, type TillOptions } from './till'
import { waitsOf } from './waits'

export interface InvoicesDueOptions extends TillOptions, Pick<KeeperOptions, 'claimIndex'> {
  chain: Chain
  readIndex: ReadIndex
  /** Today's, by which late payments and returns are weighed. */
  rates: Rates
  /** What the payer may owe to others as of a finalized height. No refund after a sale comes out of that. */
  keptForOthers(height: number, ownFunds: string[]): Promise<Tally>
  clock: Clock
  log: Logger
}

export interface InvoicesDue extends Pick<FundingWatch, 'payerNamed'> {
  /** Judges the invoices by the checkpoint's block, and gives the sweeps and refunds. A failing store gives none. */
  source: DueSource
  /** For when the index is behind: keeps the store's claim up to date, and gives it if it is due. */
  keepClaim(at: KeyAt): Promise<Item[]>
  /** For the end of each pass. While the index is behind, it judges what can be judged already. */
  keepUp(sight: Sight): Promise<void>
  problems(): Problem[]
}

interface Planned {
  invoice: Invoice
  steps: (Step & { item?: Item })[]
}

/** More than one transaction holds. Invoices that are held come last, so that they crowd out no other. */
const PLANNED_AT_ONCE = 1000
// The keys are compared here too, since a restore may have brought one a moment ago.
const AWAKE = `
  wake_at <= $1 AND (state->'judged'->'height')::int >= $1
  AND NOT EXISTS (SELECT FROM invoices.payer_key WHERE account <> ALL($3))
  ORDER BY state->'holds' <> '[]', seq LIMIT $2`

const NOTHING: Due = { items: [], noteWaits: async () => {} }
const UNREACHABLE: Problem = { code: 'InvoiceStoreUnreachable', message: 'Invoices cannot be brought up to date.' }

/** A twin that is ahead may have stored what this block does not show. */
const knowsNothingAfter = ({ payments, outflows }: Invoice, height: number): boolean =>
  [...payments.filter(({ final }) => final), ...outflows].every((each) => each.height <= height)

function itemFor({ path, outflows }: Invoice, record: InvoiceRecord, { runtime }: ChainState): Item {
  const { address, reason, amount, to, ref } = record
  const key = `${address} ${amount.assetId} ${ref ?? partyIn(record)} after ${outflows.filter(succeeded).length}`
  const remark = remarkCall(runtime, formatInvoiceRecord(record))
  if (reason === 'refund') return { key, calls: [payCall(runtime, to, amount), remark], cost: amount }
  return { key, calls: [derivedTransferCall(runtime, path, to, amount), remark] }
}

function heldFor(reason: HoldReason, record: InvoiceRecord): Step {
  return { hold: { reason, party: partyIn(record), assetId: record.amount.assetId, ref: record.ref } }
}

export function createInvoicesDue(options: InvoicesDueOptions): InvoicesDue {
  const { store, chain, settings, deployment, payer, rates, keptForOthers, clock, log } = options
  const priced = [{ ...deployment.token, assetId: undefined }, ...(deployment.assets ?? [])]
  const keepTill = createTillKeeper(options)
  const funding = createFundingWatch(store)
  const identity = createIdentityKeeper(options)
  const progress = createProgressKeeper(options)
  const watched = (deployment.assets ?? []).map(({ assetId }) => assetId)
  /** Whether this pass has judged the invoices. */
  let wasJudged = false
  let last: { state: ChainState; time: number; position: PlanView['position'] } | undefined
  let failure: { restUntil: number } | undefined

  async function planView({ checkpoint, tokens }: PayerView): Promise<PlanView & { time: number }> {
    const { state, speed, itemFee } = checkpoint
    if (last?.state !== state) last = { state, time: (await timed(state)).time, position: positionsAt(state) }
    let dollars: Promise<Map<string, Fraction>> | undefined
    return {
      height: state.block.height,
      time: last.time,
      position: last.position,
      speed,
      payer,
      takingsTo: settings.payout?.address ?? settings.seller.treasury,
      obstacle: tokens.obstacle,
      fee: itemFee,
      refundMin: (assetId) => limitsOf(settings, assetId).min,
      autoMax: (assetId) => limitsOf(settings, assetId).autoMax,
      async dollarsAPlanck(assetId) {
        const token = priced.find((each) => each.assetId === assetId)
        const rate = token && (await (dollars ??= rates.in('USD'))).get(token.name)
        return rate && valueOf(1n, { ...token, rate })
      },
    }
  }

  /** Holds the refunds after a sale for which the payer has no money of its own. */
  async function holdUnfunded(
    planned: Planned[],
    { checkpoint, tokens }: PayerView,
  ): Promise<Pick<Due, 'unfunded' | 'floors'>> {
    let spokenFor: Tally | undefined
    const unfunded: Amount[] = []
    for (const { steps } of planned) {
      for (const [i, { record }] of steps.entries()) {
        if (record?.reason !== 'refund') continue
        spokenFor ??= new Tally(
          (await keptForOthers(checkpoint.state.block.height, await readOwnFunds(store))).amounts(),
        )
        const { planck, assetId } = record.amount
        const { spendable, frozen } = await tokens.funds(assetId)
        if (frozen) steps[i] = heldFor('AssetFrozen', record)
        else if (planck <= spendable - spokenFor.of(assetId)) spokenFor.add(record.amount)
        else {
          steps[i] = heldFor('InsufficientFunds', record)
          unfunded.push(record.amount)
        }
      }
    }
    const isShort = ({ assetId }: Amount): boolean => unfunded.some((each) => each.assetId === assetId)
    return { unfunded, floors: [...(spokenFor?.amounts().filter(isShort) ?? []), ...unfunded] }
  }

  function withShortfall(hold: Hold, shortfall: Amount[]): Hold {
    if (hold.reason !== 'InsufficientFunds') return hold
    return {
      ...hold,
      shortfall,
      payer,
      mustKeep: (payer === settings.seller.treasury && hold.ref !== undefined) || undefined,
    }
  }

  async function noteWaits(
    planned: Planned[],
    view: PlanView,
    unaffordable: ReadonlySet<Item>,
    shortfall: Amount[],
  ): Promise<void> {
    const changed = new Map<string, { seen: Invoice; next: Invoice }>()
    for (const { invoice, steps } of planned) {
      const told = steps.map((step) =>
        step.record && step.item && unaffordable.has(step.item)
          ? { ...step, ...heldFor('InsufficientFunds', step.record) }
          : step,
      )
      const { holds, wakeAt } = waitsOf(invoice, told, view)
      const next = { ...invoice, holds: holds.map((hold) => withShortfall(hold, shortfall)), wakeAt }
      const [was, is] = [invoice, next].map(({ holds }) => holds.map(({ reason }) => reason).join())
      if (is && is !== was) log.warn({ address: invoice.address, reason: is }, 'An invoice’s money is held')
      if (next.wakeAt !== invoice.wakeAt || is || was) changed.set(invoice.id, { seen: invoice, next })
    }
    // An invoice that somebody has changed meanwhile must stay awake.
    await store.changeAll([...changed.keys()], (now) => {
      const { seen, next = now } = changed.get(now.id) ?? {}
      return isDeepStrictEqual(now, seen) ? next : now
    })
  }

  async function readDue(payerView: PayerView): Promise<Due> {
    const { state, account } = payerView.checkpoint
    const view = await planView(payerView)
    const { height, time } = view
    const kept = await identity.keep({ state, time, nonce: account.nonce, isIndexed: true })
    if (kept.isHalted || !kept.isEstablished) return { ...NOTHING, items: kept.items }
    await keepTill(payerView)
    async function readAwake(): Promise<Invoice[]> {
      await followIndex(
        { height, time },
        { ...options, readBalances: (addresses) => readHoldings(chain, state, addresses, watched) },
      )
      wasJudged = true
      return store.select(AWAKE, [height, PLANNED_AT_ONCE, [payer, ...settings.seller.previousPayers]])
    }
    let awake = await readAwake()
    if (await funding.wake(payerView.checkpoint, awake)) awake = await readAwake()
    const planned: Planned[] = await pMap(
      awake.filter((invoice) => knowsNothingAfter(invoice, height)),
      async (invoice) => ({ invoice, steps: await plan(invoice, view) }),
      { concurrency: CONCURRENT_READS },
    )
    const lacking = await holdUnfunded(planned, payerView)
    for (const { invoice, steps } of planned) {
      for (const step of steps) step.item = step.record && itemFor(invoice, step.record, state)
    }
    const items = planned.flatMap(({ steps }) => steps.flatMap(({ item }) => item ?? []))
    return {
      // What costs only a fee is paid for first.
      items: [...kept.items, ...items.filter(({ cost }) => !cost), ...items.filter(({ cost }) => cost)],
      ...lacking,
      noteWaits: async (...waits) => void (await guarded(() => noteWaits(planned, view, ...waits))),
    }
  }

  /** Orders must go on without invoices. A slow failure is followed by a rest, so it takes little of their time. */
  async function guarded<T>(work: () => Promise<T>): Promise<T | undefined> {
    const start = clock.now()
    try {
      return await work()
    } catch (error) {
      if (error instanceof FatalError) throw error
      if (!failure) log.warn({ error: messageOf(error) }, `${UNREACHABLE.message} Will retry`)
      failure = { restUntil: clock.now() + 3 * (clock.now() - start) }
      return undefined
    }
  }

  async function unlessResting<T>(work: () => Promise<T>): Promise<T | undefined> {
    if (failure && clock.now() < failure.restUntil) return undefined
    const result = await guarded(work)
    if (result) failure = undefined
    return result
  }

  return {
    source: async (view) => (await unlessResting(() => readDue(view))) ?? NOTHING,
    payerNamed: funding.payerNamed,
    keepClaim: async (at) => (await unlessResting(() => identity.keep(at)))?.items ?? [],
    async keepUp(sight) {
      const isHalted = identity.problems().some(({ code }) => code === 'StoreKeysDiffer')
      const standing = { wasJudged, isHalted }
      wasJudged = false
      if (!failure) await guarded(() => progress.keep(sight, standing))
    },
    problems: () => [...(failure ? [UNREACHABLE] : identity.problems()), ...progress.problems()],
  }
}
