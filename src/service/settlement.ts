import type { DataSource } from 'typeorm'
import type { BlockRef, Chain } from '../chain/chain'
import type { Signer } from '../chain/signer'
import { hasHost, type Settings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import { type Heartbeat, offerOf, type Problem, readHeartbeat, writeHeartbeat } from '../db/heartbeat'
import { readIndexedHead } from '../db/indexed-head'
import { readAddressIndex } from '../indexer/addresses'
import { createClaimIndex } from '../indexer/claims'
import { createInvoicesDue } from '../invoices/due'
import type { InvoiceStore } from '../invoices/store'
import type { Rates } from '../invoices/terms'
import { createForgottenKeyGuard } from '../orders/forgotten-key'
import { createLedger, type PaymentObserver } from '../orders/ledger'
import type { Product } from '../orders/products/product'
import { takeRefundRequests } from '../orders/refund-request'
import { createOrdersDue } from '../orders/seller/due'
import { payoutFault } from '../orders/seller/payout'
import { applySellerRecords } from '../orders/seller/records'
import { createCatchUp } from '../settlement/catch-up'
import { createPayerLane } from '../settlement/payer-lane'
import { createSender } from '../settlement/sender'
import { createWatch } from '../settlement/watch'
import type { Clock } from '../support/clock'
import { UsageError } from '../support/errors'
import type { Logger } from '../support/log'
import { createEarlyClaim } from './early-claim'
import { createHostStep, type HostAccess } from './host-step'
import { guarded, health, problem } from './steps'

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
  /** Whether a new block of the host chain may let a payment go on. */
  awaitsHost(): boolean
  /** Says that the payer's money may have moved in this block of the seller chain. */
  payerNamed(height: number): void
}

export interface SettlementOptions {
  db: DataSource
  settings: Settings
  /** The seller chain's symbol. */
  token: string
  seller: { chain: Chain; signer: Signer }
  /** These two are for settings that have a host chain. */
  host?: HostAccess
  products?: Product[]
  /** Without it no invoice is judged or paid out. */
  invoices?: {
    store: InvoiceStore
    rates: Rates
    deployment: Pick<Deployment, 'sellerGenesis' | 'identity' | 'sellerPrefix' | 'token' | 'assets'>
  }
  observers?: PaymentObserver[]
  /** Problems found outside settlement, which its heartbeat carries too. */
  otherProblems?: () => Problem[]
  clock: Clock
  log: Logger
}

export function createSettlement(options: SettlementOptions): Settlement {
  const { db, settings, token, seller, products = [], observers = [], clock, log } = options
  const { stallMs, paused } = settings
  const { previousPayers: previous, retiredAt } = settings.seller
  const unfit = payoutFault(settings, seller.signer.account)
  if (unfit) throw new UsageError(unfit)
  const offer = offerOf(settings)
  const ledger = createLedger({ db, products, observers })
  const payer = createSender({ ...seller, side: 'seller', previous, retiredAt, paused, db, log })
  const sellerWatch = createWatch({ chain: seller.chain, sender: payer, clock, stallMs })
  const hasCaughtUp = createCatchUp(clock)
  const forgottenKeyAt = createForgottenKeyGuard({
    db,
    chain: seller.chain,
    payer: payer.account,
    settings: settings.seller,
  })

  const hosted = hasHost(settings) ? settings : undefined
  // Without its step, the refunds of such a seller would skip the rejection.
  if (hosted && !options.host) throw new Error('The settings have a host chain, and settlement was given none')
  const host =
    hosted &&
    options.host &&
    createHostStep({ ...options.host, settings: hosted, db, ledger, products, token, clock, log })
  const orders = createOrdersDue({ db, ledger, settings, payer: payer.account })
  const invoices =
    options.invoices &&
    createInvoicesDue({
      ...options.invoices,
      chain: seller.chain,
      settings,
      payer: payer.account,
      clock,
      log,
      readIndex: (read) => readAddressIndex(db, read),
      claimIndex: createClaimIndex(db),
      keptForOthers: orders.kept,
    })
  const payerLane = createPayerLane(payer, [orders.source, ...(invoices ? [invoices.source] : [])])

  /** The last indexed finalized block, once the index can be trusted to lack no record. */
  const caughtUp = guarded('SellerUnreachable', log, async (beat, indexed: BlockRef | undefined) => {
    const { head, speed, stalled } = await sellerWatch.look()
    beat.seller = health(head, indexed?.height ?? settings.seller.startBlock - 1, payer)
    if (stalled) beat.problems.push(problem('SellerStalled'))
    if (settings.seller.startBlock > head.height + 1) beat.problems.push(problem('StartBlockAhead'))
    if (!hasCaughtUp({ head, speed, indexed, last: beat.caughtUp }) || !indexed) {
      const isLevel = stalled && indexed?.height === head.height
      return void beat.problems.push(...(isLevel ? [] : [problem('CatchingUp')]))
    }
    if (beat.firstCaughtUp?.payer !== payer.account)
      beat.firstCaughtUp = { payer: payer.account, height: indexed.height }
    // By the head's time too, or a node that has frozen would keep the database caught up for ever.
    beat.caughtUp = { at: Math.min(clock.now(), head.time), height: indexed.height }
    const { account } = await sellerWatch.checkpointAt(indexed)
    beat.seller.signer.balance = account.free.toString()
    const forgotten = await forgottenKeyAt({ height: indexed.height, since: beat.firstCaughtUp.height })
    return forgotten ? void beat.problems.push(forgotten) : indexed
  })

  const claimEarly =
    invoices &&
    guarded<void, void>(
      'SellerUnreachable',
      log,
      createEarlyClaim({ chain: seller.chain, watch: sellerWatch, payer, keepClaim: invoices.keepClaim }),
    )

  const close = guarded('SellerUnreachable', log, async (beat, indexed: BlockRef) => {
    const checkpoint = await sellerWatch.checkpointAt(indexed)
    beat.problems.push(...(await payerLane.run(checkpoint)), ...payer.problems(checkpoint))
    const shortfall = orders.shortfall().map(({ planck, assetId }) => ({ planck: String(planck), assetId }))
    if (shortfall.length > 0) beat.shortfall = shortfall
  })

  return {
    async pass() {
      const last = await readHeartbeat(db)
      const beat: Heartbeat = {
        at: clock.now(),
        problems: paused ? [problem('Paused')] : [],
        offer,
        caughtUp: last?.caughtUp,
        firstCaughtUp: last?.firstCaughtUp,
      }
      const indexed = await readIndexedHead(db)
      if (indexed) await applySellerRecords(indexed.height, { db, ledger, protocol: hosted?.protocol, log })
      const current = await caughtUp(beat, indexed)
      if (current) await takeRefundRequests(current.height, { db, ledger, skipRejection: !host })
      await host?.decide(beat, current)
      if (current) await close(beat, current)
      else if (!beat.problems.some(({ code }) => code === 'SellerUnreachable')) await claimEarly?.(beat)
      const head = beat.seller && sellerWatch.head()
      const stalled = beat.problems.some(({ code }) => code === 'SellerStalled')
      if (head) await invoices?.keepUp({ head, stalled, indexed, isCaughtUp: current !== undefined })
      beat.at = clock.now()
      beat.problems.push(...(invoices?.problems() ?? []), ...(options.otherProblems?.() ?? []))
      await writeHeartbeat(db, beat)
      return beat
    },

    readHistory: host?.readHistory ?? (async () => false),
    payerNamed: (height) => invoices?.payerNamed(height),
    awaitsHost: () => host?.isIdle() === false,
  }
}
