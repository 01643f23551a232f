// A payment from start to end: check, sign, check again, write it down, send, and learn its fate.
import type { ApiPromise } from '@polkadot/api'
import type { SubmittableExtrinsic } from '@polkadot/api/types'
import { sleep } from '../use-polled'
import type { Attempt, Attempts, Block, Signed } from './attempt'
import type { Payer } from './wallets'

/** What the buyer agreed to when they pressed Pay. */
export interface Bill<A extends Attempt> {
  payer: Payer
  /** Makes a transaction that the payer can afford, and says what to write down with it. */
  prepare(api: ApiPromise): Promise<{ tx: SubmittableExtrinsic<'promise'>; note: Omit<A, keyof Signed> }>
  /** Rejects if it should no longer be paid. */
  check(api: ApiPromise): Promise<unknown>
}

/** Whom a page pays, and how it learns what became of a payment. */
export interface Payee<A extends Attempt> {
  attempts: Attempts<A>
  hasArrived(attempt: A): Promise<boolean>
  /** A finalized block for which `mayHaveArrived` can answer. */
  finalBlock(api: ApiPromise): Promise<Block | null>
  /** False only if no block up to that one has moved the money. */
  mayHaveArrived(attempt: A, api: ApiPromise, block: Block): Promise<boolean>
}

export type Phase = 'checking' | 'signing' | 'sending'

export class Cancelled extends Error {}

const ANSWER_MS = 5000
const LOOK_MS = 500
const LOOKS_BETWEEN_SENDS = 10

/** For a part of the page that is fetched only when it is needed. */
export const loaded = <T>(part: Promise<T>): Promise<T> =>
  part.catch((cause) => {
    throw new Error('A part of this page could not be loaded. Reload it and try again.', { cause })
  })

/** Signs a payment and sends it. If this rejects, nothing was paid. */
export async function pay<A extends Attempt>(
  bill: Bill<A>,
  { attempts }: Payee<A>,
  onPhase: (phase: Phase) => void,
  signal: AbortSignal,
): Promise<A> {
  const { payer } = bill
  function enter(phase: Phase): void {
    signal.throwIfAborted()
    onPhase(phase)
  }

  enter('checking')
  const chain = await loaded(import('./chain'))
  const api = await chain.connect()
  const { tx, note } = await bill.prepare(api)

  enter('signing')
  // Most accounts can sign without it, and a wallet that cannot will say so.
  if ('wallet' in payer) await chain.offerMetadata(api, payer.wallet).catch(console.warn)
  signal.throwIfAborted()
  const signed = await chain.sign(api, tx, payer).catch((error: Error) => {
    // Wallets share no code for this, only these words.
    throw /cancel|reject|denied|declin/i.test(error?.message ?? String(error)) ? new Cancelled() : error
  })

  // The wallet may have been open for minutes.
  enter('sending')
  await bill.check(api)
  signal.throwIfAborted()
  const attempt = { ...signed, ...note } as A
  attempts.store(attempt)
  const refusal = await Promise.race([chain.broadcast(api, attempt), sleep(ANSWER_MS, signal)])
  if (refusal === undefined) return attempt
  attempts.forget(attempt)
  throw new Error(`The network refused the payment (${refusal}).`)
}

/** Whether the payment is known to have failed or expired. If it may still go through, it is sent again. */
async function isLost<A extends Attempt>(attempt: A, payee: Payee<A>): Promise<boolean> {
  const chain = await import('./chain')
  const api = await chain.connect()
  const block = await payee.finalBlock(api)
  // No later block can hold it.
  if (block && (await chain.isSpent(api, attempt, block))) return !(await payee.mayHaveArrived(attempt, api, block))
  // Another tab may have given it up.
  if (payee.attempts.stored()?.hash === attempt.hash) await chain.broadcast(api, attempt)
  return false
}

/** Waits until the payee has the payment, or never will. Not being able to ask proves neither. */
export async function fateOf<A extends Attempt>(
  attempt: A,
  payee: Payee<A>,
  signal: AbortSignal,
): Promise<'arrived' | 'lost'> {
  let lost = false
  let asking: Promise<unknown> | undefined
  for (let looks = 0; !lost; looks++) {
    signal.throwIfAborted()
    if (await payee.hasArrived(attempt).catch(() => false)) return 'arrived'
    // The node is asked on the side, so that a silent one does not hide the payee's answer.
    if (looks % LOOKS_BETWEEN_SENDS === 1) {
      asking ??= isLost(attempt, payee)
        .then((answer) => (lost = answer), console.warn)
        .finally(() => (asking = undefined))
    }
    await sleep(LOOK_MS, signal)
  }
  return 'lost'
}
