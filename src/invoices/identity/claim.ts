// Which store may give out a key's addresses, and when. Pure.
//
// It is the store with the key's last claim on the chain. An address follows from the clock, so a store is kept to a
// stretch of time, its lease. That ends `LEASE_MS` after the last final block in which it saw no later claim. A store that
// takes the key over keeps to a few spare counters until `LEASE_MS` after the block of its own claim. So two stores never
// have one address, however long the first takes to see that it has been replaced, and whatever the two clocks say.
import type { ClaimRecord } from '../../remark/claim'
import type { AccountId } from '../../support/account'
import { SLOT_MS } from '../addresses'

/** Every store of a key must use the same. */
export const LEASE_MS = 10 * 60_000
const FASTEST_BLOCK_MS = 500

export type Standing =
  /** It claims the key, unless the seller has had a store. */
  | 'new'
  /** It held an earlier key, and claims this one unless this one has had a store. */
  | 'rekeyed'
  /** It has invoices from before there were claims. It has the key until another store claims, and claims at once. */
  | 'inherited'
  /** It claims the key whoever has it: it was restored or copied, or the operator said so. */
  | 'takingOver'
  | 'held'
  /** It is empty, and the seller has had a store. */
  | 'second'
  /** Another store has claimed the key since, or may have. */
  | 'replaced'

export interface Claim {
  /** What its record names. */
  id: string
  standing: Standing
  /** The key of the last processor that looked. */
  payer: AccountId | null
  /** The finalized block at which the standing was last found true, and the key's nonce there. Both are -1 before that. */
  height: number
  nonce: number
  /** The lease, in epoch milliseconds. Before `aloneAt` it is of the spare counters. */
  opensAt: number
  aloneAt: number
  closesAt: number
}

/** The payer key as of one finalized block. */
export interface KeyView {
  height: number
  time: number
  nonce: number
  /** The key's claims that the index has, oldest first. It has none from before `startBlock`. */
  claims: (ClaimRecord & { time: number })[]
  startBlock: number
  /** Whether there are signs of another store. Asked only of a store that is `new` or `rekeyed`. */
  hasHadStore: boolean
}

export const hasKey = ({ standing }: Claim): boolean => standing === 'held' || standing === 'inherited'

export const isFirstClaim = ({ standing }: Claim): boolean => standing === 'new' || standing === 'rekeyed'

export const isDue = (claim: Claim): boolean =>
  isFirstClaim(claim) || claim.standing === 'inherited' || claim.standing === 'takingOver'

/** The claim once a processor with this key has begun to use the store. */
export function underKey(claim: Claim, payer: AccountId): Claim {
  if (claim.payer === payer) return claim
  if (claim.payer === null) return { ...claim, payer }
  return { ...claim, payer, standing: hasKey(claim) ? 'rekeyed' : claim.standing, height: -1, nonce: -1, closesAt: 0 }
}

function standingAt(claim: Claim, { claims, nonce, startBlock, hasHadStore }: KeyView): Standing {
  const { id, standing } = claim
  const lost = standing === 'new' || standing === 'second' ? 'second' : 'replaced'
  if (claims.at(-1)?.store === id) return 'held'
  if (standing === 'takingOver') return claims.some(({ store }) => store === id) ? lost : standing
  if (claims.length > 0) return lost
  if (isFirstClaim(claim)) return hasHadStore ? lost : standing
  const signedUnseen = claim.height >= 0 && startBlock > claim.height + 1 && nonce !== claim.nonce
  return signedUnseen ? lost : standing
}

/** The claim as of a block up to which the key has made no claim that it does not know of. */
export function renewed(claim: Claim, { height, time, nonce }: Pick<KeyView, 'height' | 'time' | 'nonce'>): Claim {
  return { ...claim, height, nonce, closesAt: hasKey(claim) ? time + LEASE_MS : 0 }
}

/** The lease of a store whose takeover is the last claim. It waits only for the spare counters of another takeover. */
function leaseOfTakeover({ claims, height, nonce, startBlock }: KeyView): Pick<Claim, 'opensAt' | 'aloneAt'> {
  const [own, before] = claims.toReversed()
  const aloneAt = (own?.time ?? Infinity) + LEASE_MS
  if (before) return { opensAt: before.takesOver ? before.time + LEASE_MS : 0, aloneAt }
  const mayBeUnseen = nonce > 1 && startBlock > 1 && height - startBlock < LEASE_MS / FASTEST_BLOCK_MS
  return { opensAt: mayBeUnseen ? aloneAt : 0, aloneAt }
}

export function advanced(claim: Claim, view: KeyView): Claim {
  const standing = standingAt(claim, view)
  const tookOver = claim.standing === 'takingOver' && standing === 'held'
  return renewed({ ...claim, standing, ...(tookOver && leaseOfTakeover(view)) }, view)
}

/** Whether the store before it may still be giving out the slot's usual addresses. */
export const isSharing = ({ aloneAt }: Claim, slot: number): boolean => slot * SLOT_MS < aloneAt

const UNCLAIMED =
  'The invoice store is claiming the payer key. That takes one transaction, so the payer needs money for a fee, ' +
  'and the seller must not be paused. It is done once that is final and the index has caught up.'

const REFUSALS: Partial<Record<Standing, string>> = {
  new: UNCLAIMED,
  rekeyed: UNCLAIMED,
  takingOver: UNCLAIMED,
  second:
    'This invoice store is empty, and the payer key has been used without it. Set DATA_DIR or INVOICES_DB to the store ' +
    'that has your invoices, or run `seller-squid restore FILE`. To start afresh on purpose, run `seller-squid claim`.',
  replaced:
    'Another invoice store has claimed the payer key, or may have, so this one makes no invoices. If this is the right ' +
    'store, stop the other, and run `seller-squid claim`.',
}

/** Why the store does not have its key yet, or has it no longer. */
export function whyNotHeld({ standing, opensAt }: Claim, now: number): string | undefined {
  if (REFUSALS[standing] || now >= opensAt) return REFUSALS[standing]
  return (
    `The invoice store has taken the payer key over. It makes invoices from ${new Date(opensAt).toISOString()}, ` +
    'when any other store must have stopped.'
  )
}

export const LAPSED =
  `The processor has not seen a final block of the last ${LEASE_MS / 60_000} minutes, so it cannot tell that ` +
  'the invoice store still has the payer key. Check that it runs and has caught up, and that the clock is right.'

export const KEY_CHANGED =
  'The payer key has been changed or retired, and the processor has not caught up with the new one. Give both the same key.'

/** Why the address that `payer` has in a slot may not be given out. */
export function whyClosed(claim: Claim, payer: AccountId, slot: number): string | undefined {
  const notHeld = whyNotHeld(claim, slot * SLOT_MS)
  if (notHeld) return notHeld
  if (claim.payer !== payer) return KEY_CHANGED
  return (slot + 1) * SLOT_MS > claim.closesAt ? LAPSED : undefined
}
