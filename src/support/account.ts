import { u8aToHex } from '@polkadot/util'
import { decodeAddress, encodeAddress } from '@polkadot/util-crypto'

/** A 32-byte account as lower-case hex: the one form in which accounts are compared. */
export type AccountId = `0x${string}`

/** Stands where the sender of a deposit would, which has none. Nothing is ever sent to it. */
export const NOBODY: AccountId = `0x${'00'.repeat(32)}`

const LONGEST_ADDRESS = 66

/** Reads an account given as SS58 with any prefix, or as hex. */
export function parseAccount(text: string): AccountId | undefined {
  if (/^0x[0-9a-fA-F]{64}$/.test(text)) return text.toLowerCase() as AccountId
  if (text.startsWith('0x') || text.length > LONGEST_ADDRESS) return undefined
  try {
    const key = decodeAddress(text)
    return key.length === 32 ? u8aToHex(key) : undefined
  } catch {
    return undefined
  }
}

/** The SS58 prefix that belongs to no one chain. */
export const GENERIC_PREFIX = 42

/** The SS58 form of an account. */
export function formatAccount(account: AccountId, prefix = GENERIC_PREFIX): string {
  return encodeAddress(account, prefix)
}
