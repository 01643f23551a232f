// A purchase from start to end: check, sign, check again, write it down, send, and learn its fate.
import { checkFunds, offerMetadata, type Token, type Wanted } from 'seller-squid/client'
import { formatAmount } from '../format'
import { hasArrived, indexedBlock } from '../ledger'
import { seller } from '../seller'
import { sleep } from '../use-polled'
import { type Attempt, forgetAttempt, storeAttempt, storedAttempt } from './attempt'
import type { Payer } from './wallets'

/** What the buyer saw when they pressed Pay. */
export interface Deal {
  wanted: Wanted
  title: string
  price: bigint
  token: Token
  payer: Payer
}

export type Phase = 'checking' | 'signing' | 'sending'

export class Cancelled extends Error {}

const ANSWER_MS = 5000
const LOOK_MS = 500
const LOOKS_BETWEEN_SENDS = 10

/** Signs a payment and sends it. If this rejects, nothing was paid. */
export async function pay(deal: Deal, onPhase: (phase: Phase) => void, signal: AbortSignal): Promise<Attempt> {
  const { wanted, price, token, payer } = deal
  function enter(phase: Phase): void {
    signal.throwIfAborted()
    onPhase(phase)
  }

  enter('checking')
  const chain = await import('./chain').catch((cause) => {
    throw new Error('A part of this page could not be loaded. Reload it and try again.', { cause })
  })
  const api = await chain.connect()

  // `purchase` refuses unless the service is operational, the item can be had, and the node is on the right chain.
  async function check(): ReturnType<typeof seller.purchase> {
    const purchase = await seller.purchase(api, wanted)
    if (purchase.amount !== price) throw new Error(`The price has changed to ${formatAmount(purchase.amount, token)}.`)
    return purchase
  }

  const purchase = await checkFunds(api, await check(), payer.address)

  enter('signing')
  // Most accounts can sign without it, and a wallet that cannot will say so.
  if ('wallet' in payer) await offerMetadata(api, payer.wallet).catch(console.warn)
  signal.throwIfAborted()
  const signed = await chain.sign(api, purchase, payer).catch((error: Error) => {
    // Wallets share no code for this, only these words.
    throw /cancel|reject|denied|declin/i.test(error?.message ?? String(error)) ? new Cancelled() : error
  })

  // The wallet may have been open for minutes.
  enter('sending')
  await check()
  signal.throwIfAborted()
  const attempt = { ...signed, summary: `${formatAmount(price, token)} for ${deal.title}` }
  storeAttempt(attempt)
  const refusal = await Promise.race([chain.broadcast(api, attempt), sleep(ANSWER_MS, signal)])
  if (refusal === undefined) return attempt
  forgetAttempt(attempt)
  throw new Error(`The network refused the payment (${refusal}).`)
}

/** Whether the payment is known to have failed or expired. If it may still go through, it is sent again. */
async function isLost(attempt: Attempt): Promise<boolean> {
  const chain = await import('./chain')
  const [api, block] = await Promise.all([chain.connect(), indexedBlock()])
  // The seller knows every payment up to that block, and no later block can hold this one.
  if (block && (await chain.isSpent(api, attempt, block))) return !(await hasArrived(attempt.hash))
  // Another tab may have given it up.
  if (storedAttempt()?.hash === attempt.hash) await chain.broadcast(api, attempt)
  return false
}

/** Waits until the seller has the payment, or never will. Not being able to ask proves neither. */
export async function fateOf(attempt: Attempt, signal: AbortSignal): Promise<'arrived' | 'lost'> {
  let lost = false
  let asking: Promise<unknown> | undefined
  for (let looks = 0; !lost; looks++) {
    signal.throwIfAborted()
    if (await hasArrived(attempt.hash).catch(() => false)) return 'arrived'
    // The node is asked on the side, so that a silent one does not hide the seller's answer.
    if (looks % LOOKS_BETWEEN_SENDS === 1) {
      asking ??= isLost(attempt)
        .then((answer) => (lost = answer), console.warn)
        .finally(() => (asking = undefined))
    }
    await sleep(LOOK_MS, signal)
  }
  return 'lost'
}
