import type { AccountId } from '../../../support/account'
import type { Clock } from '../../../support/clock'

const RECOUNT_MS = 2000

interface Tally {
  /** The last count, plus every attempt since: never less than this replica has let in. */
  open: number
  inFlight: number
  countedAt: number
  counting?: Promise<void>
}

/** Runs `reserve`, unless the client is at its limit, in which case it returns undefined. */
export type ClientQuota = <T>(clientId: AccountId, reserve: () => Promise<T>) => Promise<T | undefined>

/**
 * Holds each client to `max` open orders. Counting thousands of rows would be most of a reservation's cost, so it is
 * done only now and then, and before any refusal. Replicas learn of each other's orders when they count.
 */
export function createClientQuota(deps: {
  count(clientId: AccountId): Promise<number>
  max: number
  clock: Clock
}): ClientQuota {
  const { count, max, clock } = deps
  const tallies = new Map<AccountId, Tally>()

  async function recount(clientId: AccountId, tally: Tally): Promise<void> {
    const unseen = tally.inFlight
    try {
      tally.open = (await count(clientId)) + unseen
      tally.countedAt = clock.now()
    } finally {
      tally.counting = undefined
    }
  }

  return async (clientId, reserve) => {
    const tally = tallies.get(clientId) ?? { open: 0, inFlight: 0, countedAt: -Infinity }
    tallies.set(clientId, tally)
    if (tally.counting || tally.open >= max || clock.now() - tally.countedAt > RECOUNT_MS) {
      await (tally.counting ??= recount(clientId, tally))
    }
    if (tally.open >= max) return undefined
    tally.open++
    tally.inFlight++
    try {
      return await reserve()
    } finally {
      tally.inFlight--
    }
  }
}
