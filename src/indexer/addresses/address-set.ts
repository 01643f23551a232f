import type { AccountId } from '../../support/account'

const ACCOUNT_BYTES = 32
/** Small enough to stay in the processor's cache, which a large `Set` does not. */
const FILTER_BYTES = 2 ** 18

/** Thirty bits, which V8 keeps without allocating. */
const prefixAt = (bytes: Buffer, offset: number): number => bytes.readInt32LE(offset) >> 2
const byteFor = (prefix: number): number => (prefix >> 3) & (FILTER_BYTES - 1)
const bitFor = (prefix: number): number => 1 << (prefix & 7)
const bytesOf = (hex: string): Buffer => Buffer.from(hex.slice(2), 'hex')

/** Addresses that can be looked for in a block at a cost which does not grow with their number. */
export class AddressSet {
  private readonly addresses = new Set<unknown>()
  private readonly prefixes = new Set<number>()
  /** A bit for each prefix, which others share. With 100,000 addresses it turns away 19 lookups in 20. */
  private readonly filter = new Uint8Array(FILTER_BYTES)

  get size(): number {
    return this.addresses.size
  }

  add(address: AccountId): void {
    const prefix = prefixAt(bytesOf(address), 0)
    this.addresses.add(address)
    this.prefixes.add(prefix)
    this.filter[byteFor(prefix)]! |= bitFor(prefix)
  }

  has(address: AccountId | undefined): address is AccountId {
    return this.addresses.has(address)
  }

  /** Whether one of them is among an event's fields. */
  isNamedIn({ args }: { args: unknown }): boolean {
    return this.size > 0 && Object.values(args ?? {}).some((field) => this.addresses.has(field))
  }

  /** Whether the bytes of one of them occur in undecoded data. */
  occursIn(hex: string): boolean {
    if (this.size === 0) return false
    const bytes = bytesOf(hex)
    for (let at = 0; at + ACCOUNT_BYTES <= bytes.length; at++) {
      const prefix = prefixAt(bytes, at)
      if (!(this.filter[byteFor(prefix)]! & bitFor(prefix)) || !this.prefixes.has(prefix)) continue
      if (this.addresses.has(`0x${bytes.toString('hex', at, at + ACCOUNT_BYTES)}`)) return true
    }
    return false
  }
}
