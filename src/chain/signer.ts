import { Keyring } from '@polkadot/keyring'
import { GenericExtrinsicSignatureV4, Metadata, TypeRegistry } from '@polkadot/types'
import { compactAddLength, u8aConcat, u8aToHex } from '@polkadot/util'
import { cryptoWaitReady } from '@polkadot/util-crypto'
import { LRUCache } from 'lru-cache'
import type { AccountId } from '../support/account'
import { learnExtensions } from '../support/transaction-extensions'
import type { Call } from './calls'
import type { ChainState } from './chain'

export interface SignedTransaction {
  bytes: string
  nonce: number
  specVersion: number
  /** The first block that can no longer include it. */
  diesAt: number
}

export interface Signer {
  account: AccountId
  /** Signs a transaction born in the block of `state`, for that block's runtime. It lives for `period` blocks. */
  sign(
    call: Call,
    options: { state: ChainState; genesisHash: string; nonce: number; period?: number },
  ): SignedTransaction
}

/** Nearly thirteen minutes of six-second blocks. */
const LIFETIME_BLOCKS = 128
const SIGNED_V4 = 0x84

const registries = new LRUCache<string, TypeRegistry>({
  max: 8,
  memoMethod(metadata) {
    const registry = new TypeRegistry()
    registry.setMetadata(new Metadata(registry, metadata as `0x${string}`), undefined, undefined, true)
    learnExtensions(registry)
    return registry
  },
})

/** A period is a power of two, and the chain must still know the birth block's hash at its end. */
export function lifetime({ runtime }: ChainState, speed = 1): number {
  return Math.min(
    LIFETIME_BLOCKS * speed,
    2 ** Math.floor(Math.log2(Number(runtime.getConstant('System.BlockHashCount')))),
  )
}

export async function createSigner(suri: string): Promise<Signer> {
  await cryptoWaitReady()
  const pair = new Keyring({ type: 'sr25519' }).addFromUri(suri)

  return {
    account: u8aToHex(pair.publicKey),
    sign(call, { state, genesisHash, nonce, period = lifetime(state) }) {
      const registry = registries.memo(state.metadata)
      const { specVersion, transactionVersion } = state.version
      // The call is passed as bytes: to decode a batch of hundreds again would cost more than all the rest.
      const method = state.runtime.encodeCall(call)
      const fields = {
        method: u8aToHex(method),
        era: registry.createType('ExtrinsicEra', { current: state.block.height, period }),
        blockHash: state.block.hash,
        genesisHash,
        nonce,
        specVersion,
        transactionVersion,
      }
      const payload = registry.createType('ExtrinsicPayload', fields, { version: 4 })
      const signature = new GenericExtrinsicSignatureV4(registry, undefined, { isSigned: true })
      signature.addSignature(pair.publicKey, payload.sign(pair).signature, payload.toU8a())
      const bytes = u8aToHex(compactAddLength(u8aConcat([SIGNED_V4], signature.toU8a(), method)))
      return { bytes, nonce, specVersion, diesAt: state.block.height + period }
    },
  }
}
