import { scale } from './bytes'
import type { Decoded } from './runtime/schema'

/** An asset's id, or the chain's own token. */
export type Token = number | 'native'

const ASSETS_PALLET = 50

/** The XCM location by which pools and fees name a token. */
export function locationOf(token: Token): Decoded {
  if (token === 'native') return { parents: 1, interior: { __kind: 'Here' } }
  const value = [
    { __kind: 'PalletInstance', value: ASSETS_PALLET },
    { __kind: 'GeneralIndex', value: BigInt(token) },
  ]
  return { parents: 0, interior: { __kind: 'X2', value } }
}

/** `locationOf`, in SCALE. */
export function encodeLocation(token: Token): Buffer {
  if (token === 'native') return Buffer.of(1, 0)
  return Buffer.concat([Buffer.of(0, 2, 4, ASSETS_PALLET, 5), scale((sink) => sink.compact(token))])
}

/** The inverse of `locationOf`. Nothing for any other location, such as a foreign asset's. */
export function tokenAt({ parents, interior }: Decoded): Token | undefined {
  if (parents === 1 && interior.__kind === 'Here') return 'native'
  if (parents !== 0 || interior.__kind !== 'X2') return undefined
  const [pallet, index] = interior.value
  const ours = pallet.__kind === 'PalletInstance' && pallet.value === ASSETS_PALLET && index.__kind === 'GeneralIndex'
  return ours ? Number(index.value) : undefined
}
