import { parseClaim } from '../../remark/claim'
import type { ClaimRow } from '../claims'
import type { Block } from '../fields'
import type { Seller } from './seller'
import { callId, isInGoodStanding, remarksIn } from './records'
import { signerOf } from './trace'

/** The payer keys' claims in a block. One that its batch never reached counts too: it moves nothing, and the key signed it. */
export function readClaims({ header, extrinsics }: Block, seller: Seller): ClaimRow[] {
  const { height, timestamp: time = 0, _runtime: runtime } = header
  return extrinsics.flatMap((extrinsic) => {
    const signer = signerOf(extrinsic)
    if (!signer || !extrinsic.call || !extrinsic.success || !isInGoodStanding(signer, height, seller)) return []
    return remarksIn(runtime, extrinsic.call, []).flatMap(({ text, address }) => {
      const record = parseClaim(text)
      return record ? { id: callId(extrinsic, address), height, time, signer, ...record } : []
    })
  })
}
