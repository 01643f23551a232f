// Tries every address that a key could have given out between two times.
import { setImmediate } from 'node:timers/promises'
import { hexToU8a, u8aToHex } from '@polkadot/util'
import { createBLAKE2b } from 'hash-wasm'
import { type AddressPath, DERIVATIVE_SALT } from '../../chain/derivative'
import type { AccountId } from '../../support/account'
import { addressNumber, pathOf, SLOT_MS, slotAt, SPARE_COUNTERS, usualCounters } from '../addresses'
import type { Holders } from './holders'

export interface FoundAddress {
  address: AccountId
  path: AddressPath
  /** The start of its slot, in epoch milliseconds. */
  madeAt: number
}

/** The invoices that a key made from `from` up to `before`, in epoch milliseconds. */
export interface Range {
  key: AccountId
  from: number
  before: number
  perSecond: number
}

export interface SearchOptions {
  /** Is told how many addresses have been tried, and of how many. */
  onTried?(count: number, total: number): void
  signal?: AbortSignal
}

/** Sockets and signals are served after so many hashes. */
const HASHES_AT_ONCE = 50_000
const INDEX_AT = DERIVATIVE_SALT.length + 32

/** `deriveAccount` for one step, several times as fast: its input is kept between the children of one parent. */
async function createDeriver(): Promise<(parent: Uint8Array) => (index: number) => Uint8Array> {
  const hasher = await createBLAKE2b(256)
  return (parent) => {
    const input = new Uint8Array(INDEX_AT + 2)
    input.set(DERIVATIVE_SALT)
    input.set(parent, DERIVATIVE_SALT.length)
    return (index) => {
      input[INDEX_AT] = index & 0xff
      input[INDEX_AT + 1] = index >> 8
      return hasher.init().update(input).digest('binary')
    }
  }
}

/** The addresses of the range that may hold something, oldest first. */
export async function searchRange(
  range: Range,
  holders: Holders,
  options: SearchOptions = {},
): Promise<FoundAddress[]> {
  const [first, last] = [slotAt(range.from), slotAt(range.before - 1)]
  const counters = [usualCounters(range.perSecond), SPARE_COUNTERS].flatMap(({ first, end }) =>
    Array.from({ length: end - first }, (_, i) => first + i),
  )
  const total = (last - first + 1) * counters.length
  const childrenOf = await createDeriver()
  const days = childrenOf(hexToU8a(range.key))
  const found: FoundAddress[] = []
  let slots: ((index: number) => Uint8Array) | undefined
  let pausedAt = 0

  for (let slot = first; slot <= last; slot++) {
    const [day, slotOfDay] = pathOf(addressNumber(slot, 0)) as [number, number, number]
    if (!slots || slotOfDay === 0) slots = childrenOf(days(day))
    const addresses = childrenOf(slots(slotOfDay))
    for (const counter of counters) {
      const account = addresses(counter)
      if (!holders.mayHave(account)) continue
      found.push({ address: u8aToHex(account), path: [day, slotOfDay, counter], madeAt: slot * SLOT_MS })
    }
    const tried = (slot - first + 1) * counters.length
    if (tried - pausedAt < HASHES_AT_ONCE && slot < last) continue
    pausedAt = tried
    options.onTried?.(tried, total)
    await setImmediate()
    options.signal?.throwIfAborted()
  }
  return found
}
