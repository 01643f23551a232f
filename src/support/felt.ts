/** A Starknet field element, such as an address or a hash, as `0x` and 64 lower-case digits: the one form that is compared. */
export type Felt = `0x${string}`

const FIELD = 2n ** 251n + 17n * 2n ** 192n + 1n
const ADDRESSES = 2n ** 251n - 256n

/** Reads hex with or without leading zeros, in either letter case. */
export function parseFelt(text: string): Felt | undefined {
  if (!/^0x[0-9a-f]{1,64}$/i.test(text) || BigInt(text) >= FIELD) return undefined
  return `0x${text.slice(2).toLowerCase().padStart(64, '0')}`
}

/** Reads an address that a person has given. A short one, such as Ethereum's, is a mistake: real ones are hashes. */
export function parseStarknetAddress(text: string): Felt | undefined {
  const felt = parseFelt(text)
  return felt && BigInt(felt) >= 2n ** 160n && BigInt(felt) < ADDRESSES ? felt : undefined
}
