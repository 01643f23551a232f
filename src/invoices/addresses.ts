// An invoice's address is the payer's derivative at [UTC day, two-second slot of the day, counter]. It follows from the
// clock, so a store that is new or restored gives out none that an earlier one did, and `recover` can list them all.
import type { AddressPath } from '../chain/derivative'

export const SLOT_MS = 2000
export const SLOTS_A_DAY = 86_400_000 / SLOT_MS
const COUNTERS = 2 ** 16

/** Slots are counted from the epoch. */
export const slotAt = (time: number): number => Math.floor(time / SLOT_MS)

/** The counters from `first` up to, and not including, `end`. */
export interface Counters {
  first: number
  end: number
}

/** Those of a store that has just taken its key over, while the store before it may still be using the usual ones. */
export const SPARE_COUNTERS: Counters = { first: COUNTERS - 4, end: COUNTERS }

/** A slot's usual counters, at this many invoices a second. */
export const usualCounters = (perSecond: number): Counters => ({
  first: 0,
  end: Math.min((perSecond * SLOT_MS) / 1000, SPARE_COUNTERS.first),
})

/** One number for each address of a key, which grows with time. */
export const addressNumber = (slot: number, counter: number): number => slot * COUNTERS + counter

export function pathOf(number: number): AddressPath {
  const slot = Math.floor(number / COUNTERS)
  return [Math.floor(slot / SLOTS_A_DAY), slot % SLOTS_A_DAY, number % COUNTERS]
}
