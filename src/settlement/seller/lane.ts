import type { DataSource } from 'typeorm'
import { existentialDeposit } from '../../chain/balance'
import { remarkCall, transferCall } from '../../chain/calls'
import type { ChainState } from '../../chain/chain'
import type { Settings } from '../../config/settings'
import type { Problem } from '../../db/heartbeat'
import { REFUNDED_BY_OPERATOR } from '../../products/errors'
import { formatRecord } from '../../remark/record'
import { formatRemark, type Outcome, receiptFor } from '../../remark/remark'
import { parseAccount } from '../../support/account'
import { changesBetween, type Entry, held, type Hold, recordOf, UNDECIDED } from '../entry'
import { RESERVED_RECEIPTS } from '../fees'
import type { Ledger } from '../ledger'
import type { Budget, Item } from '../packing'
import type { Sender, Turn } from '../sender'
import { payoutItem, readBooks } from './payout'
import { readAsOf } from './records'

export interface SellerLane {
  /** Sends the receipts, refunds and payout that are due as of `turn`, which must be at the last indexed finalized block. */
  run(turn: Turn): Promise<Problem[]>
}

interface Options {
  db: DataSource
  ledger: Ledger
  sender: Sender
  settings: Settings
}

const DUE = `(p.state IN ('Delivered', 'Rejected') OR (p.state = ANY($2) AND p.refund_request = 'Forced'))
  AND (p.hold_reason IS NULL OR p.hold_reason <> ALL($3))`

function itemFor(entry: Entry, { runtime }: ChainState): Item & { entry: Entry } {
  const outcome: Outcome = entry.state === 'Delivered' ? 'delivered' : 'refunded'
  const cost = outcome === 'refunded' ? entry.amount : 0n
  const payee = parseAccount(entry.payer)
  if (!payee) throw new Error(`The payer of ${entry.id} is not an account`)
  const calls = [
    ...(outcome === 'refunded' ? [transferCall(runtime, payee, cost)] : []),
    // An unclaimed payment gets no receipt: its opId, if it has one, is another order's.
    ...(entry.order ? [remarkCall(runtime, formatRemark(receiptFor(entry.order.remark, outcome)))] : []),
    remarkCall(runtime, formatRecord(recordOf(entry, outcome))),
  ]
  return { entry, key: entry.id, calls, cost }
}

export function createSellerLane({ db, ledger, sender, settings }: Options): SellerLane {
  // The range is a setting, so its holds need looking at once after a start, and never again.
  let parked: Hold[] = ['RefundFailed']

  function rangeHold(entry: Entry, state: ChainState): Hold | undefined {
    if (entry.state === 'Delivered' || entry.refundRequest || entry.error?.status === REFUNDED_BY_OPERATOR)
      return undefined
    const { min = existentialDeposit(state) / 10n, autoMax } = settings.refunds
    if (entry.amount < min) return 'RefundTooSmall'
    return autoMax !== undefined && entry.amount > autoMax ? 'RefundTooLarge' : undefined
  }

  return {
    async run(turn) {
      const { state, account, itemFee } = turn
      const { height } = state.block
      const { payout } = settings
      const { due, books } = await readAsOf(db, height, async (tx) => ({
        due: await ledger.load(tx, height, DUE, [UNDECIDED, parked]),
        books: payout && (await readBooks(tx, height)),
      }))

      const items = due.filter((entry) => !rangeHold(entry, state)).map((entry) => itemFor(entry, state))
      const receiptsFirst = [...items.filter(({ cost }) => cost === 0n), ...items.filter(({ cost }) => cost > 0n)]
      const budget: Budget = { spendable: account.spendable, reserve: itemFee * RESERVED_RECEIPTS }
      const short = new Set(sender.unaffordable(turn, receiptsFirst, budget).map(({ entry }) => entry))
      // A refused item is tried again, and stays held until that succeeds.
      const holdOf = (entry: Entry): Hold | undefined =>
        rangeHold(entry, state) ??
        (short.has(entry) ? 'InsufficientFunds' : entry.hold === 'NotPermitted' ? entry.hold : undefined)
      await ledger.save(
        changesBetween(
          due,
          due.map((entry) => held(entry, holdOf(entry))),
        ),
      )
      parked = ['RefundFailed', 'RefundTooSmall', 'RefundTooLarge']

      const forwarding = payout && books && payoutItem(payout, books, { turn, budget, others: items.length })
      await sender.send(turn, forwarding ? [...receiptsFirst, forwarding] : receiptsFirst, budget)
      return account.spendable < itemFee
        ? [{ code: 'PayerUnderfunded', message: 'The payer cannot pay the fee for a receipt.' }]
        : []
    },
  }
}
