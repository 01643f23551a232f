import { type DataSource, TypeORMError } from 'typeorm'
import type { BlockFinder } from '../chain/block-finder'
import type { BlockRef, Chain, TimedBlock } from '../chain/chain'
import type { Signer } from '../chain/signer'
import type { HostedSettings } from '../config/settings'
import { type ChainHealth, type Heartbeat, offerOf, type Problem, readHeartbeat, writeHeartbeat } from '../db/heartbeat'
import { readIndexedHead } from '../db/indexed-head'
import type { Product } from '../orders/products/product'
import type { AccountId } from '../support/account'
import type { Clock } from '../support/clock'
import { FatalError, messageOf, UsageError } from '../support/errors'
import type { Logger } from '../support/log'
import { createCatchUp } from '../settlement/catch-up'
import { createHostLane } from '../orders/host/lane'
import { forgottenKeyProblem } from '../orders/forgotten-key'
import { createLedger, type PaymentObserver } from '../orders/ledger'
import type { Side } from '../settlement/outbox'
import { takeRefundRequests } from '../orders/refund-request'
import { createOrdersDue } from '../orders/seller/due'
import { createPayerLane } from '../settlement/payer-lane'
import { payoutFault } from '../orders/seller/payout'
import { applySellerRecords } from '../orders/seller/records'
import { createSender, type Sender, type Checkpoint } from '../settlement/sender'
import { createWatch } from '../settlement/watch'

export interface Settlement {
  /**
   * Does all that can be done now, and waits for no block. What it knows it reads afresh from the database and the
   * chains, so a pass may be cut short anywhere. Passes must not overlap. Rejects only when the database fails, or
   * with a `FatalError`.
   */
  pass(): Promise<Heartbeat>
  /**
   * Reads a piece of the registrars' past, if a payment from then was undecided in the last pass. That can take long, so
   * it runs beside the passes, one call at a time. True when the next pass has more to go on. It never rejects.
   */
  readHistory(): Promise<boolean>
}

export interface SettlementOptions {
  db: DataSource
  settings: HostedSettings
  products: Product[]
  /** The seller chain's symbol. */
  token: string
  seller: { chain: Chain; signer: Signer }
  host: { chain: Chain; signer: Signer; finder: BlockFinder }
  observers?: PaymentObserver[]
  /** Problems found outside settlement, which its heartbeat carries too. */
  otherProblems?: () => Problem[]
  clock: Clock
  log: Logger
}

const PROBLEMS = {
  Paused: 'The operator has paused sales.',
  CatchingUp: 'The index is catching up with the seller chain.',
  StartBlockAhead: 'The seller chain has not reached SELLER_START_BLOCK, and earlier payments are never seen.',
  SellerUnreachable: 'The seller chain cannot be read.',
  HostUnreachable: 'The host chain cannot be read.',
  SellerStalled: 'The seller chain has stopped finalizing blocks.',
  HostStalled: 'The host chain has stopped finalizing blocks.',
}

const problem = (code: keyof typeof PROBLEMS): Problem => ({ code, message: PROBLEMS[code] })

/** Errors that differ only by a height or a hash deserve one warning. */
const kindOf = (error: unknown): string => messageOf(error).replace(/0x[0-9a-f]+|\d+/gi, '#')

function health(head: TimedBlock, readHeight: number, sender: Sender, checkpoint?: Checkpoint): ChainHealth {
  const signer = { account: sender.account, balance: checkpoint?.account.free.toString() }
  return { finalizedHeight: head.height, finalizedTime: head.time, readHeight, signer }
}

export function createSettlement(options: SettlementOptions): Settlement {
  const { db, settings, products, seller, host, observers = [], clock, log } = options
  const { stallMs, protocol, paused } = settings
  const unfit = payoutFault(settings, seller.signer.account)
  if (unfit) throw new UsageError(unfit)
  const offer = offerOf(settings)
  const ledger = createLedger({ db, products, observers })
  const senderOn = (side: Side, previous: AccountId[]): Sender =>
    createSender({ ...options[side], side, previous, retiredAt: settings[side].retiredAt, paused, db, log })
  const payer = senderOn('seller', settings.seller.previousPayers)
  const registrar = senderOn('host', settings.host.previousRegistrars)
  const sellerWatch = createWatch({ chain: seller.chain, sender: payer, clock, stallMs })
  const hostWatch = createWatch({ chain: host.chain, sender: registrar, clock, stallMs })
  const payerLane = createPayerLane(payer, [createOrdersDue({ db, ledger, settings })])
  const hostLane = createHostLane({ ...options, ...host, ledger, sender: registrar })
  const hasCaughtUp = createCatchUp(clock)
  let historyError: string | undefined
  let hostSeenAt = clock.now()

  /** Guards one step of a pass, so that a fault on one chain leaves the other's work to go on. */
  function guarded<In, Out>(
    code: keyof typeof PROBLEMS,
    step: (beat: Heartbeat, input: In) => Promise<Out>,
  ): (beat: Heartbeat, input: In) => Promise<Out | undefined> {
    let lastError: string | undefined
    return async (beat, input) => {
      try {
        const result = await step(beat, input)
        lastError = undefined
        return result
      } catch (error) {
        if (error instanceof FatalError || error instanceof TypeORMError) throw error
        if (lastError !== kindOf(error)) log.warn({ error: messageOf(error) }, `${PROBLEMS[code]} Will retry`)
        lastError = kindOf(error)
        beat.problems.push(problem(code))
        return undefined
      }
    }
  }

  /** The last indexed finalized block, once the index can be trusted to lack no receipt. */
  const caughtUp = guarded('SellerUnreachable', async (beat, indexed: BlockRef | undefined) => {
    const { head, speed, stalled } = await sellerWatch.look()
    beat.seller = health(head, indexed?.height ?? settings.seller.startBlock - 1, payer)
    if (stalled) beat.problems.push(problem('SellerStalled'))
    if (settings.seller.startBlock > head.height + 1) beat.problems.push(problem('StartBlockAhead'))
    if (!hasCaughtUp({ head, speed, indexed, last: beat.caughtUp }) || !indexed) {
      const isLevel = stalled && indexed?.height === head.height
      return void beat.problems.push(...(isLevel ? [] : [problem('CatchingUp')]))
    }
    // By the head's time too, or a node that has frozen would keep the database caught up for ever.
    beat.caughtUp = { at: Math.min(clock.now(), head.time), height: indexed.height }
    const { account } = await sellerWatch.checkpointAt(indexed)
    beat.seller.signer.balance = account.free.toString()
    const asOf = { payer: payer.account, now: head.time, height: indexed.height }
    const forgotten = await forgottenKeyProblem(db, asOf, settings.seller)
    return forgotten ? void beat.problems.push(forgotten) : indexed
  })

  const decide = guarded('HostUnreachable', async (beat, indexed: BlockRef | undefined) => {
    const { head, stalled } = await hostWatch.look().catch(async (error: unknown) => {
      // A dead chain soon has no nodes either, and its orders must show as held all the same.
      if (indexed && clock.now() - hostSeenAt > stallMs) await hostLane.holdAll(indexed.height)
      throw error
    })
    hostSeenAt = clock.now()
    if (stalled) beat.problems.push(problem('HostStalled'))
    const checkpoint = await hostWatch.checkpointAt(head)
    const { problems, withdrawn } = await hostLane.run({ head, checkpoint, stalled }, indexed?.height)
    beat.problems.push(...problems, ...registrar.problems(checkpoint))
    beat.withdrawn = withdrawn
    beat.host = health(head, head.height, registrar, checkpoint)
  })

  const close = guarded('SellerUnreachable', async (beat, indexed: BlockRef) => {
    const checkpoint = await sellerWatch.checkpointAt(indexed)
    beat.problems.push(...(await payerLane.run(checkpoint)), ...payer.problems(checkpoint))
  })

  return {
    async pass() {
      const last = await readHeartbeat(db)
      const beat: Heartbeat = {
        at: clock.now(),
        problems: paused ? [problem('Paused')] : [],
        offer,
        caughtUp: last?.caughtUp,
      }
      const indexed = await readIndexedHead(db)
      if (indexed) await applySellerRecords(indexed.height, { db, ledger, protocol, log })
      const current = await caughtUp(beat, indexed)
      if (current) await takeRefundRequests(db, ledger, current.height)
      await decide(beat, current)
      if (current) await close(beat, current)
      beat.at = clock.now()
      beat.problems.push(...(options.otherProblems?.() ?? []))
      await writeHeartbeat(db, beat)
      return beat
    },

    async readHistory() {
      try {
        const more = await hostLane.readHistory()
        historyError = undefined
        return more
      } catch (error) {
        if (historyError !== kindOf(error))
          log.warn({ error: messageOf(error) }, 'Could not read the registrar’s past. Will retry')
        historyError = kindOf(error)
        return false
      }
    },
  }
}
