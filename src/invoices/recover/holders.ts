// Every account that holds a token, read once, so that a candidate address costs no request.
import type { Chain } from '../../chain/chain'
import { isPruned } from '../../chain/rpc'

/** A set of accounts at 8 bytes each. It knows them by their first 48 bits, so it may rarely say yes to another. */
export interface Holders {
  mayHave(account: Uint8Array): boolean
}

export interface HoldersOptions {
  assetIds: number[]
  /** Is told how many entries have been read. */
  onRead?(count: number): void
  signal?: AbortSignal
}

/** A node refuses to give more keys at once. */
const PAGE = 1000
const ACCOUNT_DIGITS = 64
const PRINT_BYTES = 6
/** The sieve has a bit for each value of a print's last 25 bits, which makes 4 MB. */
const SIEVE_MASK = 2 ** 25 - 1

/** The keys of a storage map, a page at a time. Each ends in an account. */
async function* keysOf(chain: Chain, item: string, ...parts: unknown[]): AsyncGenerator<string[]> {
  let state = await chain.stateAt(await chain.finalized())
  if (!state.runtime.hasStorageItem(item)) return
  const prefix = state.runtime.encodeStorageKey(item, ...parts)
  for (let last = prefix; ;) {
    try {
      const keys = await chain.rpc.call<string[]>('state_getKeysPaged', [prefix, PAGE, last, state.block.hash])
      // A short page is not the end: a provider may have a lower limit of its own.
      const next = keys.at(-1)
      if (next === undefined) return
      if (next <= last) throw new Error(`The node repeats the keys of ${item}`)
      last = next
      yield keys
    } catch (error) {
      // Millions of keys take longer than a node keeps a block's state. Money that stays put is in any later block too.
      const newer = isPruned(error) && (await chain.finalized())
      if (!newer || newer.height <= state.block.height) throw error
      state = await chain.stateAt(newer)
    }
  }
}

function isAmong(sorted: Float64Array, value: number): boolean {
  let [low, high] = [0, sorted.length]
  while (low < high) {
    const middle = (low + high) >>> 1
    if ((sorted[middle] as number) < value) low = middle + 1
    else high = middle
  }
  return sorted[low] === value
}

export async function readHolders(chain: Chain, { assetIds, onRead, signal }: HoldersOptions): Promise<Holders> {
  const prints: number[] = []
  for (const keys of [keysOf(chain, 'System.Account'), ...assetIds.map((id) => keysOf(chain, 'Assets.Account', id))]) {
    for await (const page of keys) {
      signal?.throwIfAborted()
      for (const key of page) prints.push(parseInt(key.slice(-ACCOUNT_DIGITS).slice(0, 2 * PRINT_BYTES), 16))
      onRead?.(prints.length)
    }
  }
  const sorted = Float64Array.from(prints).sort()
  // A search of millions costs as much as a hash, and the sieve spares most candidates that.
  const sieve = new Uint8Array((SIEVE_MASK + 1) / 8)
  for (const print of sorted) sieve[(print & SIEVE_MASK) >> 3]! |= 1 << (print & 7)
  return {
    mayHave(account) {
      let print = 0
      for (let i = 0; i < PRINT_BYTES; i++) print = print * 256 + (account[i] as number)
      return (sieve[(print & SIEVE_MASK) >> 3]! & (1 << (print & 7))) !== 0 && isAmong(sorted, print)
    },
  }
}
