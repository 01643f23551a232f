import type { Runtime } from '@subsquid/substrate-runtime'
import pMap from 'p-map'
import type { DataSource, EntityManager } from 'typeorm'
import { runsEveryItem } from '../../chain/calls'
import { CONCURRENT_READS } from '../../chain/chain'
import type { Settings } from '../../config/settings'
import { limitsOf } from '../../config/token-limits'
import { RESERVED_ITEMS } from '../../settlement/fees'
import type { DueSource } from '../../settlement/payer-lane'
import type { Checkpoint } from '../../settlement/sender'
import type { Tokens } from '../../settlement/tokens'
import { type AccountId, NOBODY } from '../../support/account'
import { type Amount, Tally } from '../../support/token'
import { changesBetween, type Entry, held, type Hold, UNDECIDED } from '../entry'
import type { Ledger } from '../ledger'
import { REFUNDED_BY_OPERATOR } from '../products/errors'
import { readExcessRequests } from '../refund-request'
import { closingDuty, type Duty, excessDuty, itemFor } from './items'
import { readOwed, REFUNDABLE, TURNED_DOWN } from './owed'
import { createParking } from './parking'
import { payoutItems, paysOut, readBooks } from './payout'
import { readAsOf } from './records'

interface Options {
  db: DataSource
  ledger: Ledger
  settings: Settings
  payer: AccountId
}

export interface OrdersDue {
  /** The receipts, refunds and payouts that the ledger calls for. */
  source: DueSource
  /**
   * What a later source must leave of the payer's funds, at the height that `source` was last asked about: all that
   * the payer may owe for orders, and the payouts that go in the same transaction. `ownFunds` are unclaimed
   * payments that it owes to nobody.
   */
  kept(height: number, ownFunds: string[]): Promise<Tally>
  /** What the payer lacked for the orders, when `source` was last asked. */
  shortfall(): Amount[]
}

const DUE = `(p.state IN ('Delivered', 'Rejected') OR (p.state = ANY($2) AND p.refund_request = 'Forced'))
  AND (p.hold_reason IS NULL OR p.hold_reason <> ALL($3))`
const HAS_EXCESS = `p.id = ANY($2) AND p.state = 'Completed' AND p.excess_returned_by_id IS NULL AND t.amount > p.price`
/** A stranger can have thousands of refunds held for next to nothing, and each look at one is a request. */
const RECHECKED_AT_ONCE = 8

/**
 * The payments whose call the chain has refused. They are tried again, and stay held until that succeeds. Where a failed
 * item stops those after it, its refusal speaks for the others that make the same call.
 */
function refusedAmong(duties: Duty[], runtime: Runtime): Set<Entry> {
  const callOf = (duty: Duty): string => (duty.kind === 'receipt' ? 'remark' : `transfer ${duty.amount.assetId}`)
  const refused = duties.filter(({ entry }) => entry.hold === 'NotPermitted')
  const calls = new Set(refused.map(callOf))
  return new Set(
    (runsEveryItem(runtime) ? refused : duties.filter((duty) => calls.has(callOf(duty)))).map(({ entry }) => entry),
  )
}

export function createOrdersDue({ db, ledger, settings, payer }: Options): OrdersDue {
  const parking = createParking()
  let round: { checkpoint?: Checkpoint; count: number } = { count: 0 }
  let lastShortfall: Amount[] = []
  let planned: { height: number; payouts: Amount[] } | undefined

  async function readDuties(tx: EntityManager, height: number, parked: Hold[]): Promise<Duty[]> {
    const closing = (await ledger.load(tx, height, DUE, [UNDECIDED, parked])).map(closingDuty)
    const asked = await readExcessRequests(tx)
    const overpaid = asked.size > 0 ? await ledger.load(tx, height, HAS_EXCESS, [[...asked.keys()]]) : []
    // Receipts cost only their fee, so no refund may take that first.
    return [
      ...closing.filter(({ kind }) => kind === 'receipt'),
      ...closing.filter(({ kind }) => kind === 'refund'),
      ...overpaid.map((entry) => excessDuty(entry, asked.get(entry.id))),
    ]
  }

  /** The duties that are held for their receiver's sake, and whose turn it is not to be asked about again. */
  function notRechecked(duties: Duty[], checkpoint: Checkpoint): Set<Duty> {
    if (round.checkpoint !== checkpoint) round = { checkpoint, count: round.count + 1 }
    const stuck = duties.filter(({ entry }) => entry.hold === 'ReceiverNotReady' || entry.hold === 'AssetFrozen')
    const rounds = Math.ceil(stuck.length / RECHECKED_AT_ONCE)
    return new Set(stuck.filter((_, i) => i % rounds !== round.count % rounds))
  }

  /** Why a duty is not even tried. */
  async function holdOf(duty: Duty, tokens: Tokens, waiting: Set<Duty>): Promise<Hold | undefined> {
    if (duty.kind === 'receipt') return undefined
    const { entry, amount, to } = duty
    const { minimum, spendable, frozen } = await tokens.funds(amount.assetId)
    if (duty.kind === 'refund' && !entry.refundRequest && entry.error?.status !== REFUNDED_BY_OPERATOR) {
      const { min = minimum / 10n, autoMax } = limitsOf(settings, amount.assetId)
      if (amount.planck < min) return 'RefundTooSmall'
      if (autoMax !== undefined && amount.planck > autoMax) return 'RefundTooLarge'
    }
    if (to === NOBODY) return 'ReceiverNotReady'
    if (frozen) return 'AssetFrozen'
    if (amount.planck > spendable) return 'InsufficientFunds'
    return waiting.has(duty) ? entry.hold : tokens.obstacle(amount, to)
  }

  async function kept(height: number, ownFunds: string[]): Promise<Tally> {
    if (planned?.height !== height) throw new Error(`The orders have not said what is due at block ${height}`)
    // A payer that is the treasury holds the buyers' money. Any other pays refunds out of its own.
    const states = payer === settings.seller.treasury ? REFUNDABLE : TURNED_DOWN
    const owed = await readAsOf(db, height, (tx) => readOwed(tx, height, states, ownFunds))
    return new Tally([...owed.amounts(), ...planned.payouts])
  }

  const source: DueSource = async (view) => {
    const { checkpoint, tokens } = view
    const { state, itemFee } = checkpoint
    const { height } = state.block
    const parked = await parking.parked(view)
    const { duties, books } = await readAsOf(db, height, async (tx) => ({
      duties: await readDuties(tx, height, parked),
      books: paysOut(settings) && (await readBooks(tx, height)),
    }))

    const waiting = notRechecked(duties, checkpoint)
    const holds = await pMap(duties, (duty) => holdOf(duty, tokens, waiting), { concurrency: CONCURRENT_READS })
    const refused = refusedAmong(duties, state.runtime)
    // What was refused goes last, where it can stop nothing else.
    const items = duties
      .filter((_, i) => !holds[i])
      .sort((a, b) => Number(refused.has(a.entry)) - Number(refused.has(b.entry)))
      .map((duty) => itemFor(duty, state.runtime))
    const forFees = itemFee * (RESERVED_ITEMS + BigInt(items.length))
    const payouts = books ? await payoutItems(settings, books, { checkpoint, tokens, forFees }) : []
    planned = { height, payouts: payouts.flatMap(({ cost }) => cost ?? []) }

    return {
      items: [...items, ...payouts],
      unfunded: duties.flatMap((duty, i) =>
        duty.kind !== 'receipt' && holds[i] === 'InsufficientFunds' ? [duty.amount] : [],
      ),
      async noteWaits(unaffordable, shortfall) {
        lastShortfall = shortfall
        const short = new Set(items.filter((item) => unaffordable.has(item)).map(({ entry }) => entry))
        const before = duties.map(({ entry }) => entry)
        const after = before.map((entry, i) =>
          held(
            entry,
            holds[i] ?? (short.has(entry) ? 'InsufficientFunds' : refused.has(entry) ? 'NotPermitted' : undefined),
          ),
        )
        await ledger.save(changesBetween(before, after))
        const tooSmall = duties.filter((_, i) => holds[i] === 'RefundTooSmall')
        await parking.stored(view, tooSmall)
      },
    }
  }

  return { source, kept, shortfall: () => lastShortfall }
}
