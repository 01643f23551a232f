import { ed25519Verify, secp256k1Verify, sr25519Verify } from '@polkadot/util-crypto'
import { Src } from '@subsquid/scale-codec'
import type { AccountId } from '../../support/account'
import { blake2, fromHex, type Hex, scale, withLength } from '../bytes'
import { encodeLocation, type Token } from '../locations'
import type { Call, ChainRuntime, Decoded, Schema, Weight } from './schema'
import { innerCalls, weigh } from './weights'

export interface Transaction {
  bytes: Uint8Array
  hash: Hex
  schema: Schema
  signer: AccountId
  signature: { __kind: 'Ed25519' | 'Sr25519' | 'Ecdsa'; value: Hex }
  /** The call and the extensions, which are the part of the signed payload that travels. */
  payload: Uint8Array[]
  nonce: number
  tip: bigint
  /** The location of the token that pays the fee, if it names one. */
  feeAsset?: Decoded
  era?: { period: number; phase: number }
  call: Call
  weight: Weight
}

const SIGNED_V4 = 0x84
const BARE_V4 = 0x04
const GENERAL_V5 = 0x45
const MAX_PAYLOAD = 256

/** Decodes a signed v4 extrinsic. Throws on bytes that a runtime could not decode. */
export function parseTransaction(schema: Schema, bytes: Uint8Array): Transaction {
  const { scaleCodec, description } = schema.codec
  const src = new Src(bytes)
  const length = src.compactLength()
  if (src.u8() !== SIGNED_V4) throw new Error('not a signed extrinsic of version 4')
  const signed = scaleCodec.decode(description.signature, src)
  const call = scaleCodec.decode(description.call, src)
  src.assertEOF()
  if (withLength(bytes.subarray(bytes.length - length)).length !== bytes.length)
    throw new Error('Invalid length prefix')
  if (signed.address.__kind !== 'Id') throw new Error('the sender is not an account id')
  checkBounds(schema, call)

  const start = bytes.length - length + 1
  const extensionsAt = start + 33 + signed.signature.value.length / 2
  const callAt = start + scaleCodec.encodeToBinary(description.signature, signed).length
  const { checkMortality, checkNonce, chargeTransactionPayment, chargeAssetTxPayment } = signed.signedExtensions
  return {
    bytes,
    hash: blake2(bytes),
    schema,
    signer: signed.address.value,
    signature: signed.signature,
    payload: [bytes.subarray(callAt), bytes.subarray(extensionsAt, callAt)],
    nonce: Number(checkNonce),
    tip: BigInt(chargeTransactionPayment ?? chargeAssetTxPayment.tip),
    feeAsset: chargeAssetTxPayment?.assetId,
    era: eraOf(checkMortality),
    call,
    weight: weigh(call),
  }
}

/** A `BoundedVec` that is too long fails to decode, and takes the whole transaction with it. */
function checkBounds(schema: Schema, call: Call): void {
  const name: Hex | undefined = call.value.fullDomain
  if (name && name.length / 2 - 1 > schema.constant('Domains.MaxDomainLength')) {
    throw new Error('BoundedVec exceeds its limit')
  }
  for (const inner of innerCalls(call)) checkBounds(schema, inner)
}

function eraOf({ __kind, value }: Decoded): Transaction['era'] {
  if (__kind === 'Immortal') return undefined
  const encoded = Number(__kind.slice('Mortal'.length)) + (value << 8)
  const period = 2 << (encoded % 16)
  return { period, phase: (encoded >> 4) * Math.max(period >> 12, 1) }
}

/** The block whose hash the transaction must have signed, if it is to enter the block at `height`. */
export function birthOf({ era }: Transaction, height: number): number {
  if (!era) return 0
  return Math.floor((Math.max(height, era.phase) - era.phase) / era.period) * era.period + era.phase
}

/** The part of the signed payload that the chain supplies. */
export function implicitData(runtime: ChainRuntime, genesis: Hex, birth: Hex): Buffer {
  return scale((sink) => {
    for (const extension of runtime.schema.extensions) {
      if (extension === 'CheckSpecVersion') sink.u32(runtime.specVersion)
      if (extension === 'CheckTxVersion') sink.u32(runtime.transactionVersion)
      if (extension === 'CheckGenesis') sink.bytes(fromHex(genesis))
      if (extension === 'CheckMortality') sink.bytes(fromHex(birth))
      if (extension === 'CheckMetadataHash') sink.u8(0)
    }
  })
}

export function isSignedFor({ payload, signature, signer }: Transaction, implicit: Uint8Array): boolean {
  const whole = Buffer.concat([...payload, implicit])
  const message = whole.length > MAX_PAYLOAD ? fromHex(blake2(whole)) : whole
  const verify = { Sr25519: sr25519Verify, Ed25519: ed25519Verify, Ecdsa: secp256k1Verify }[signature.__kind]
  try {
    return verify(message, fromHex(signature.value), fromHex(signer))
  } catch {
    return false
  }
}

export interface Extras {
  nonce: number
  tip: bigint
  feeAsset?: Token
}

function immortalExtensions(schema: Schema, { nonce, tip, feeAsset }: Extras): Buffer {
  return scale((sink) => {
    for (const extension of schema.extensions) {
      if (extension === 'CheckNonce') sink.compact(nonce)
      if (extension.startsWith('Charge')) sink.compact(tip)
      if (extension === 'CheckMortality' || extension === 'CheckMetadataHash') sink.u8(0)
      if (extension !== 'ChargeAssetTxPayment') continue
      sink.bool(feeAsset !== undefined)
      if (feeAsset !== undefined) sink.bytes(encodeLocation(feeAsset))
    }
  })
}

/** A well-formed, immortal extrinsic whose signature is all zeros. */
export function blankSigned(schema: Schema, signer: AccountId, call: Uint8Array, extras: Extras): Buffer {
  const signature = Buffer.alloc(65).fill(1, 0, 1)
  const extensions = immortalExtensions(schema, extras)
  return withLength(Buffer.concat([Buffer.of(SIGNED_V4, 0), fromHex(signer), signature, extensions, call]))
}

export function bareExtrinsic(call: Uint8Array): Buffer {
  return withLength(Buffer.concat([Buffer.of(BARE_V4), call]))
}

export function generalExtrinsic(schema: Schema, call: Uint8Array): Buffer {
  return withLength(Buffer.concat([Buffer.of(GENERAL_V5, 0), immortalExtensions(schema, { nonce: 0, tip: 0n }), call]))
}
