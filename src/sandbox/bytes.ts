import { blake2AsU8a } from '@polkadot/util-crypto'
import { ByteSink } from '@subsquid/scale-codec'
import { type AccountId, parseAccount } from '../support/account'

export type Hex = `0x${string}`

/** The account of //Alice. */
export const ALICE: AccountId = '0xd43593c715fdd31c61141abd04a99fd6822c8558854ccde39a5684e7a56da27d'

export function toHex(bytes: Uint8Array): Hex {
  return `0x${Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('hex')}`
}

export function fromHex(hex: string): Buffer {
  return Buffer.from(hex.slice(2), 'hex')
}

export function textToHex(text: string): Hex {
  return toHex(Buffer.from(text))
}

export function blake2(bytes: Uint8Array): Hex {
  return toHex(blake2AsU8a(bytes))
}

/** The bytes that `write` puts in a SCALE sink. */
export function scale(write: (sink: ByteSink) => void): Buffer {
  const sink = new ByteSink()
  write(sink)
  return Buffer.from(sink.toBytes())
}

export function withLength(bytes: Uint8Array): Buffer {
  return Buffer.concat([scale((sink) => sink.compact(bytes.length)), bytes])
}

/** Every command takes an account as SS58 or as hex. */
export function accountOf(address: string): AccountId {
  const account = parseAccount(address)
  if (!account) throw new Error(`"${address}" is not an account: give an SS58 address or 32 bytes of hex`)
  return account
}
