import { Src } from '@subsquid/scale-codec'
import { Runtime } from '@subsquid/substrate-runtime'
import type { MetadataV14, StorageItem } from '@subsquid/substrate-runtime/lib/metadata'
import { encodeName } from '@subsquid/substrate-runtime/lib/runtime/storage'
import type { Hex } from '../bytes'
import { MetadataEditor } from '../metadata/editor'
import { readMetadata, writeMetadata } from '../metadata/format'

// eslint-disable-next-line @typescript-eslint/no-explicit-any -- the shape of decoded SCALE is known only to the metadata
export type Decoded = any

/** A call as the Subsquid codec holds it: `{ __kind: 'System', value: { __kind: 'remark', remark } }`. */
export interface Call {
  __kind: string
  value: { __kind: string } & Record<string, Decoded>
}

export interface ChainEvent {
  name: string
  args?: Decoded
}

export interface Weight {
  refTime: bigint
  proofSize: bigint
}

export function nameOf(call: Call): string {
  return `${call.__kind}.${call.value.__kind}`
}

/** Parsed metadata. It is costly to build and never changes, so chains share it. */
export class Schema {
  readonly hex: Hex
  readonly codec: Runtime
  readonly extensions: string[]
  readonly existentialDeposit: bigint
  /** Whether Balances predates the `fungible` traits, which changed its errors and the order of its events. */
  readonly oldBalances: boolean
  /** Whether this is Asset Hub, whose blocks share timestamps and whose metadata comes in later versions too. */
  readonly assetHub: boolean
  readonly limits: { base: Weight; extrinsic: Weight; block: Weight; length: number }
  /** Storage items by the first 32 bytes of their keys. */
  readonly storage = new Map<string, StorageItem & { name: string }>()
  private readonly editor: MetadataEditor

  constructor(metadata: MetadataV14) {
    this.hex = writeMetadata(metadata)
    this.editor = new MetadataEditor(metadata)
    this.codec = new Runtime({ specName: 'sandbox', specVersion: 0, implName: 'sandbox', implVersion: 0 }, this.hex)
    this.extensions = metadata.extrinsic.signedExtensions.map(({ identifier }) => identifier)
    this.existentialDeposit = this.constant('Balances.ExistentialDeposit')
    this.oldBalances = !this.codec.hasCall('Balances.transfer_allow_death')
    this.assetHub = this.codec.hasCall('AssetConversion.create_pool')
    const { baseExtrinsic, maxExtrinsic, maxTotal } = this.constant('System.BlockWeights').perClass.normal
    const length = this.constant('System.BlockLength').max.normal
    this.limits = { base: baseExtrinsic, extrinsic: maxExtrinsic, block: maxTotal, length }
    for (const [pallet, { prefix, items }] of Object.entries(this.codec.description.storage)) {
      for (const [name, item] of Object.entries(items)) {
        this.storage.set(encodeName(prefix, name), { ...item, name: `${pallet}.${name}` })
      }
    }
  }

  constant(name: string): Decoded {
    return this.codec.getConstant(name)
  }

  /** The `DispatchError` for a name such as `BadOrigin`, `Token.BelowMinimum` or `Domains.DomainIsReserved`. */
  error(name: string): Decoded {
    const [group = '', kind] = name.split('.')
    if (!kind) return { __kind: group }
    if (group === 'Token' || group === 'Arithmetic') return { __kind: group, value: { __kind: kind } }
    const error = `0x${this.editor.item('errors', name).index.toString(16).padStart(2, '0')}000000`
    return { __kind: 'Module', value: { index: this.editor.pallet(group).index, error } }
  }

  /** The inverse of `error`. */
  errorName({ __kind, value }: { __kind: string; value?: Decoded }): string {
    if (__kind !== 'Module') return value ? `${__kind}.${value.__kind}` : __kind
    const pallet = this.editor.metadata.pallets.find(({ index }) => index === value.index)!
    const index = parseInt(value.error.slice(2, 4), 16)
    return `${pallet.name}.${this.editor.variants(pallet.errors!.type).find((each) => each.index === index)!.name}`
  }

  /** Fits arguments to the event's fields by name, then by position, then as zeros, so that edited metadata works. */
  event({ name, args = {} }: ChainEvent): Call {
    const { fields } = this.codec.events.get(name)
    const values = fields.map(
      (field, i) =>
        args[field.name ?? i] ??
        Object.values(args)[i] ??
        this.codec.scaleCodec.decode(field.type, new Src(Buffer.alloc(256))),
    )
    const dot = name.indexOf('.')
    const value: Call['value'] = { __kind: name.slice(dot + 1) }
    if (fields[0]?.name) fields.forEach((field, i) => (value[field.name!] = values[i]))
    else value.value = values.length === 1 ? values[0] : values
    return { __kind: name.slice(0, dot), value }
  }
}

export type MetadataEdit = (editor: MetadataEditor) => void

const schemas = new Map<string, Schema>()

export function cachedSchema<Features>(features: Features, build: (features: Features) => MetadataV14): Schema {
  const key = JSON.stringify(features)
  if (!schemas.has(key)) schemas.set(key, new Schema(build(features)))
  return schemas.get(key)!
}

export function editSchema(schema: Schema, edit: MetadataEdit): Schema {
  const editor = new MetadataEditor(readMetadata(schema.hex))
  edit(editor)
  return new Schema(editor.metadata)
}

/** What a block's state says about how to run the next one. */
export interface ChainRuntime {
  schema: Schema
  specName: string
  specVersion: number
  transactionVersion: number
  /** `perBaseWeight` is the fee for the weight of an empty extrinsic; other weights are charged in proportion. */
  fees: { perBaseWeight: bigint; perByte: bigint }
  mapEvent?: (event: ChainEvent) => ChainEvent
}
