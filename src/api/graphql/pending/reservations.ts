import { isNameShaped, normalizeName } from '../../../orders/products/domain/name'
import type { AccountId } from '../../../support/account'
import type { Clock } from '../../../support/clock'
import { createClientQuota } from './client-quota'
import { ends, type Outcome } from './outcomes'
import type { AccountRole, Flags, NewPendingOrder, PendingOrder, PendingStore } from './store'

export interface Refusal {
  kind: 'taken' | 'too-many' | 'foreign' | 'missing'
  message: string
}

/** Advisory reservations of names. A change returns undefined when it is made. Names may be in any letter case. */
export interface Reservations {
  reserve(order: NewPendingOrder): Promise<Refusal | undefined>
  flag(name: string, clientId: AccountId, flags: Partial<Flags>): Promise<Refusal | undefined>
  release(name: string, clientId: AccountId): Promise<Refusal | undefined>
  byNames(names: string[]): Promise<PendingOrder[]>
  byAccount(role: AccountRole, account: AccountId, limit: number): Promise<PendingOrder[]>
  /** Deletes the reservations that have expired, and those that a sale or a failed order has ended. */
  sweep(): Promise<void>
}

const LOOKUP_BATCH = 100

const TAKEN: Refusal = { kind: 'taken', message: 'The name is already reserved.' }
const FOREIGN: Refusal = { kind: 'foreign', message: 'Only the client that made a reservation may change it.' }
const MISSING: Refusal = { kind: 'missing', message: 'The name is not reserved. The reservation may have expired.' }

function tooMany(holder: string, max: number): Refusal {
  return { kind: 'too-many', message: `${holder} may hold ${max} reservations. Release one, or let one expire.` }
}

export function createReservations(deps: {
  store: PendingStore
  readOutcomes(since: number): Promise<Outcome[]>
  ttlMs: number
  limits: { reservationsPerAccount: number; reservationsPerClient: number }
  clock: Clock
}): Reservations {
  const { store, readOutcomes, ttlMs, limits, clock } = deps
  const cutoff = (): number => Math.floor(clock.now() - ttlMs)
  const withinQuota = createClientQuota({
    count: (clientId) => store.countForClient(clientId, cutoff()),
    max: limits.reservationsPerClient,
    clock,
  })

  function byNames(names: string[]): Promise<PendingOrder[]> {
    return store.byIds(names.map(normalizeName).filter(isNameShaped), cutoff())
  }

  async function deleteEnded(): Promise<void> {
    const outcomes = await readOutcomes(cutoff())
    for (let start = 0; start < outcomes.length; start += LOOKUP_BATCH) {
      const batch = outcomes.slice(start, start + LOOKUP_BATCH)
      for (const held of await byNames(batch.map(({ name }) => name))) {
        if (batch.some((outcome) => outcome.name === held.id && ends(outcome, held))) await store.delete(held)
      }
    }
  }

  let deleting: Promise<void> | undefined
  const deleteEndedOnce = (): Promise<void> => (deleting ??= deleteEnded().finally(() => (deleting = undefined)))

  async function insert(order: NewPendingOrder): Promise<boolean> {
    const attempt = (): Promise<boolean> => store.insert(order, clock.now(), cutoff(), limits.reservationsPerAccount)
    if (await attempt()) return true
    // A buyer who sees an order fail may try again before the next sweep.
    await deleteEndedOnce()
    return attempt()
  }

  return {
    async reserve(order) {
      const made = await withinQuota(order.clientId, () => insert(order))
      if (made) return undefined
      if ((await byNames([order.id])).length > 0) return TAKEN
      if (made === undefined) return tooMany('A client', limits.reservationsPerClient)
      const max = limits.reservationsPerAccount
      const own = await store.byAccount('account', order.account, cutoff(), max)
      return own.length < max ? TAKEN : tooMany('An account', max)
    },

    async flag(name, clientId, flags) {
      const [held] = await byNames([name])
      if (held && held.clientId !== clientId) return FOREIGN
      return held && (await store.flag(held.id, clientId, flags, cutoff())) ? undefined : MISSING
    },

    async release(name, clientId) {
      const [held] = await byNames([name])
      if (held && held.clientId !== clientId) return FOREIGN
      if (held) await store.delete(held)
      return undefined
    },

    byNames,
    byAccount: (role, account, limit) => store.byAccount(role, account, cutoff(), limit),

    async sweep() {
      await store.deleteExpired(cutoff())
      await deleteEndedOnce()
    },
  }
}
