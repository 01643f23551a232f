import type { AccountId } from '../../support/account'
import { blake2, type Hex, toHex } from '../bytes'
import type { Call, ChainEvent, Decoded, Schema } from '../runtime/schema'
import type { Block } from './ledger'

export interface EventView extends ChainEvent {
  index: number
  phase: 'Initialization' | 'ApplyExtrinsic' | 'Finalization'
  extrinsicIndex?: number
  /** The name of the dispatch error that the event reports, such as `Domains.DomainAlreadyOwned`. */
  error?: string
}

export interface ExtrinsicView {
  index: number
  hash: Hex
  bytes: Hex
  signer?: AccountId
  nonce?: number
  /** Absent for raw bytes that the SDK cannot decode. */
  call?: Call
  success: boolean
  events: EventView[]
}

/** A block for direct reading. Its body is decoded when first asked for. */
export class BlockView {
  readonly height: number
  readonly hash: Hex
  readonly parentHash: Hex | undefined
  readonly timestamp: number
  /** Of the runtime that ran the block. */
  readonly specVersion: number
  readonly #block: Block
  readonly #schema: Schema
  #events?: EventView[]
  #extrinsics?: ExtrinsicView[]

  constructor(block: Block) {
    const { runtime } = block.parent ?? block
    this.height = block.height
    this.hash = block.hash
    this.parentHash = block.parent?.hash
    this.timestamp = block.timestamp
    this.specVersion = runtime.specVersion
    this.#block = block
    this.#schema = runtime.schema
  }

  get events(): EventView[] {
    const { codec } = this.#schema
    return (this.#events ??= codec.scaleCodec
      .decodeBinary(codec.description.eventRecordList, this.#block.events)
      .map(({ phase, event }: Decoded, index: number): EventView => {
        const { name, args }: ChainEvent = codec.toEventRecord(event)
        const result = args?.result ?? args?.sudoResult
        const failure = args?.dispatchError ?? args?.error ?? (result?.__kind === 'Err' ? result.value : undefined)
        const error = failure && this.#schema.errorName(failure)
        return { index, phase: phase.__kind, extrinsicIndex: phase.value, name, args, error }
      }))
  }

  get extrinsics(): ExtrinsicView[] {
    if (this.#extrinsics) return this.#extrinsics
    const events = this.#block.extrinsics.map((): EventView[] => [])
    for (const event of this.events) events[event.extrinsicIndex ?? -1]?.push(event)
    return (this.#extrinsics = this.#block.extrinsics.map((bytes, index) => ({
      index,
      hash: blake2(bytes),
      bytes: toHex(bytes),
      ...this.decode(bytes),
      success: events[index]!.at(-1)?.name === 'System.ExtrinsicSuccess',
      events: events[index]!,
    })))
  }

  private decode(bytes: Uint8Array): Partial<ExtrinsicView> {
    try {
      const { call, signature }: Decoded = this.#schema.codec.decodeExtrinsic(bytes)
      if (!signature) return { call }
      return { call, signer: signature.address.value, nonce: Number(signature.signedExtensions.checkNonce) }
    } catch {
      return {}
    }
  }
}
