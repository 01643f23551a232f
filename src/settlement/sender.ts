import type { DataSource } from 'typeorm'
import { type AccountState, readAccount } from '../chain/balance'
import { type Call, closingRemark, isolatedBatch, isolatedItems, runsEveryItem } from '../chain/calls'
import type { Chain, ChainState } from '../chain/chain'
import { RpcRefusal } from '../chain/rpc'
import type { RuntimeVersion } from '../chain/runtimes'
import { lifetime, type SignedTransaction, type Signer } from '../chain/signer'
import type { Retirements } from '../config/settings'
import type { Problem } from '../db/heartbeat'
import { type AccountId, formatAccount } from '../support/account'
import type { Logger } from '../support/log'
import { createBackoff } from './backoff'
import { guessItemFee, weighItems } from './fees'
import { createKeyGuard } from './key-change'
import { canStillRun, readOutbox, type Side, writeOutbox } from './outbox'
import { afford, type Budget, type Item, pack } from './packing'

/**
 * The signer as of one finalized block. Its nonce there is the lock: work that was undone at that block, signed with
 * that nonce, is either still undone when the transaction runs, or the transaction is stale and never runs.
 */
export interface Checkpoint {
  state: ChainState
  /** What limits in blocks are multiplied by on this chain. */
  speed: number
  account: AccountState
  /** A generous guess at the fee for one item. */
  itemFee: bigint
  /** Why nothing may be signed at this checkpoint, after a change of keys. */
  keyProblem: Problem | undefined
}

export interface Sender {
  account: AccountId
  checkpointAt(state: ChainState, speed: number): Promise<Checkpoint>
  /** The items that must wait for money. */
  unaffordable<T extends Item>(checkpoint: Checkpoint, items: T[], budget: Budget): T[]
  /** The most that these items are expected to cost in fees. */
  feesFor(checkpoint: Checkpoint, items: Item[]): bigint
  /** Sends the items, which must all be undone as of the checkpoint, unless a transaction with its nonce is on its way. */
  send(checkpoint: Checkpoint, items: Item[], budget: Budget): Promise<void>
  /** Says that nothing is due. */
  idle(): void
  problems(checkpoint: Checkpoint): Problem[]
}

interface SenderOptions {
  side: Side
  chain: Chain
  signer: Signer
  previous: AccountId[]
  retiredAt?: Retirements
  paused: boolean
  db: DataSource
  log: Logger
}

const FEE_GOOD_FOR_BLOCKS = 100

/** Whether all of a stored transaction's work is still due. The operator may have cancelled some of it since. */
function holdsOnly(items: Item[], { bytes }: SignedTransaction, { runtime }: ChainState): boolean {
  const due = new Set(items.map(({ calls }) => closingRemark(calls)))
  const stored = isolatedItems(runtime.decodeExtrinsic(bytes).call as Call)
  return stored?.every((calls) => due.has(closingRemark(calls))) ?? false
}

export function createSender({ side, chain, signer, previous, retiredAt, paused, db, log }: SenderOptions): Sender {
  const keyProblemAt = createKeyGuard({ side, chain, current: signer.account, previous, retiredAt, db })
  const backoff = createBackoff()
  /** The fees of the due items that have been found to cost more than the guess. */
  const realFees = new Map<string, bigint>()
  let guess: { fee: bigint; height: number } | undefined
  /** The block of the checkpoint at which we last broadcast, or saw our nonce in use. */
  let usedCheckpoint: string | undefined

  const feesIn = (checkpoint: Checkpoint) => (item: Item) => realFees.get(item.key) ?? checkpoint.itemFee

  async function itemFeeAt(state: ChainState): Promise<bigint> {
    if (!guess || state.block.height > guess.height + FEE_GOOD_FOR_BLOCKS) {
      guess = { fee: await guessItemFee(chain, signer, state), height: state.block.height }
    }
    return guess.fee
  }

  /** False when the node refuses it. Once is no fault: a twin, or the transaction itself, may have taken the nonce. */
  async function broadcast({ bytes, nonce }: SignedTransaction): Promise<boolean> {
    try {
      await chain.rpc.call('author_submitExtrinsic', [bytes])
      return true
    } catch (error) {
      if (!(error instanceof RpcRefusal)) throw error
      log.warn({ chain: side, nonce, refusal: error.message }, 'The node refused a transaction')
      return false
    }
  }

  /** Whether signing now would be a waste. The pool's nonce only saves work here; it is never signed with. */
  async function mustWait({ state, account }: Checkpoint, items: Item[]): Promise<boolean> {
    const poolNonce = await chain.rpc.call<number>('system_accountNextIndex', [formatAccount(signer.account)])
    if (poolNonce > account.nonce) return true
    const newest = await chain.rpc.call<RuntimeVersion>('state_getRuntimeVersion')
    if (newest.specVersion !== state.version.specVersion) return true
    const stored = (await readOutbox(db, side)).find((each) => each.signer === signer.account)
    if (stored?.nonce !== account.nonce || !canStillRun(stored, account.nonce, state)) return false
    return holdsOnly(items, stored, state) && broadcast(stored)
  }

  async function signAndSend(checkpoint: Checkpoint, items: Item[], budget: Budget): Promise<void> {
    const { state, speed } = checkpoint
    const { nonce } = checkpoint.account
    const callsOf = (some: Item[]): Call[][] => some.map(({ calls }) => calls)
    const packed = await pack(items, budget, {
      feeOf: feesIn(checkpoint),
      weigh: (some) => weighItems(chain, signer, state, callsOf(some)),
      correct: ({ key }, fee) => realFees.set(key, fee),
    })
    if (packed.length === 0) return
    const batch = isolatedBatch(state.runtime, callsOf(packed))
    const context = { state, genesisHash: await chain.genesisHash(), nonce, period: lifetime(state, speed) }
    const transaction = signer.sign(batch, context)
    await writeOutbox(db, side, { ...transaction, signer: signer.account })
    backoff.sent(nonce, packed)
    if (await broadcast(transaction)) log.info({ chain: side, nonce, payments: packed.length }, 'Sent a transaction')
    else backoff.refused()
  }

  function idle(): void {
    backoff.clear()
    realFees.clear()
  }

  return {
    account: signer.account,
    idle,

    async checkpointAt(state, speed) {
      const [account, itemFee, keyProblem] = await Promise.all([
        readAccount(state, signer.account),
        itemFeeAt(state),
        keyProblemAt(state, lifetime(state, speed)),
      ])
      return { state, speed, account, itemFee, keyProblem }
    },

    unaffordable(checkpoint, items, budget) {
      const taken = new Set(afford(items, budget, feesIn(checkpoint)).taken)
      return items.filter((item) => !taken.has(item))
    },

    feesFor: (checkpoint, items) => items.map(feesIn(checkpoint)).reduce((sum, fee) => sum + fee, 0n),

    async send(checkpoint, items, budget) {
      const { state, speed, account, keyProblem } = checkpoint
      const due = new Set(items.map(({ key }) => key))
      for (const key of realFees.keys()) if (!due.has(key)) realFees.delete(key)
      const { taken } = afford(items, budget, feesIn(checkpoint))
      // What waits for money has a reason of its own, and is no transaction's failure.
      if (taken.length === 0) return backoff.clear()
      const allowed = keyProblem ? taken.filter(({ ownKeyOnly }) => ownKeyOnly) : taken
      if (paused || allowed.length === 0 || usedCheckpoint === state.block.hash) return
      const now = { nonce: account.nonce, height: state.block.height, speed, runsAll: runsEveryItem(state.runtime) }
      const affordable = new Set(allowed)
      const ready = backoff.ready(items, now).filter((item) => affordable.has(item))
      if (ready.length === 0) return
      if (!(await mustWait(checkpoint, ready))) await signAndSend(checkpoint, ready, budget)
      usedCheckpoint = state.block.hash
    },

    problems({ keyProblem }) {
      if (keyProblem) return [keyProblem]
      const message = `The ${side} chain refuses our transactions, or they have no effect.`
      return backoff.failing() ? [{ code: 'TransactionsFailing', message }] : []
    },
  }
}
