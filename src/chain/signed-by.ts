import { compactStripLength, hexToU8a } from '@polkadot/util'
import type { AccountId } from '../support/account'

const SIGNED_V4 = 0x84

/** Whether an extrinsic names this key as its signer. It needs no runtime, and decodes no call. */
export function isSignedBy(extrinsic: string, signer: AccountId): boolean {
  const [, body] = compactStripLength(hexToU8a(extrinsic))
  const address = Buffer.from(body.subarray(1, 34)).toString('hex')
  const key = signer.slice(2)
  return body[0] === SIGNED_V4 && (address === `00${key}` || address.startsWith(key))
}
