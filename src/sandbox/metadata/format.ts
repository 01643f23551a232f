import { Codec, Src } from '@subsquid/scale-codec'
import type { MetadataV14 } from '@subsquid/substrate-runtime/lib/metadata'
import { types } from '@subsquid/substrate-runtime/lib/metadata/old/definitions/metadata'
import { OldTypeRegistry } from '@subsquid/substrate-runtime/lib/metadata/old/typeRegistry'
import { fromHex, type Hex, scale, toHex } from '../bytes'

const MAGIC = 0x6174656d

const v14 = (name: string): Record<string, string> => types[name] as Record<string, string>

/** Nothing here is deprecated, and a field of this type encodes as the zero byte that says so, or that a list is empty. */
const NOTHING = 'Option<u8>'

// The SDK stops at v14.
const registry = new OldTypeRegistry({
  types: {
    ...types,
    OuterEnums: '[Si1LookupTypeId; 3]',
    MethodV15: { name: 'Text', inputs: 'Vec<(Text, Si1LookupTypeId)>', output: 'Si1LookupTypeId', docs: 'Vec<Text>' },
    ApiV15: { name: 'Text', methods: 'Vec<MethodV15>', docs: 'Vec<Text>' },
    PalletV15: { ...v14('PalletMetadataV14'), docs: 'Vec<Text>' },
    ExtrinsicV15: {
      version: 'u8',
      params: '[Si1LookupTypeId; 4]',
      signedExtensions: 'Vec<SignedExtensionMetadataV14>',
    },
    V15: {
      lookup: 'PortableRegistryV14',
      pallets: 'Vec<PalletV15>',
      extrinsic: 'ExtrinsicV15',
      type: 'Si1LookupTypeId',
      apis: 'Vec<ApiV15>',
      outerEnums: 'OuterEnums',
      custom: 'Vec<(Text, Si1LookupTypeId, Bytes)>',
    },

    MethodV16: {
      name: 'Text',
      inputs: 'Vec<(Text, Si1LookupTypeId)>',
      output: 'Si1LookupTypeId',
      docs: 'Vec<Text>',
      deprecation: NOTHING,
    },
    ApiV16: {
      name: 'Text',
      methods: 'Vec<MethodV16>',
      docs: 'Vec<Text>',
      version: 'Compact<u32>',
      deprecation: NOTHING,
    },
    EnumV16: { type: 'Si1LookupTypeId', deprecation: NOTHING },
    ConstantV16: { ...v14('PalletConstantMetadataV14'), deprecation: NOTHING },
    StorageEntryV16: { ...v14('StorageEntryMetadataV14'), deprecation: NOTHING },
    StorageV16: { prefix: 'Text', items: 'Vec<StorageEntryV16>' },
    PalletV16: {
      name: 'Text',
      storage: 'Option<StorageV16>',
      calls: 'Option<EnumV16>',
      events: 'Option<EnumV16>',
      constants: 'Vec<ConstantV16>',
      errors: 'Option<EnumV16>',
      associatedTypes: NOTHING,
      viewFunctions: NOTHING,
      index: 'u8',
      docs: 'Vec<Text>',
      deprecation: NOTHING,
    },
    ExtrinsicV16: {
      versions: 'Vec<u8>',
      params: '[Si1LookupTypeId; 3]',
      byVersion: 'Vec<(u8, Vec<Compact<u32>>)>',
      extensions: 'Vec<SignedExtensionMetadataV14>',
    },
    V16: {
      lookup: 'PortableRegistryV14',
      pallets: 'Vec<PalletV16>',
      extrinsic: 'ExtrinsicV16',
      apis: 'Vec<ApiV16>',
      outerEnums: 'OuterEnums',
      custom: 'Vec<(Text, Si1LookupTypeId, Bytes)>',
    },
  },
})
const FORMATS = { 14: registry.use('MetadataV14'), 15: registry.use('V15'), 16: registry.use('V16') }
const codec = new Codec(registry.getTypes())

function afterMagic(hex: string): Src {
  // Some dumps keep the length prefix of the runtime call that returned them.
  const bytes = fromHex(hex)
  return new Src(bytes.subarray(bytes.indexOf('meta') + 4))
}

/** The sections of v15 metadata that have no place in a v14. */
export function readApis(hex: string): { apis: { name: string }[]; outerEnums: number[] } {
  const src = afterMagic(hex)
  src.u8()
  return codec.decode(FORMATS[15], src)
}

/** Reads v14 or v15 metadata as v14, which is what `state_getMetadata` serves. */
export function readMetadata(hex: string): MetadataV14 {
  const src = afterMagic(hex)
  if (src.u8() === 14) return codec.decode(FORMATS[14], src)

  const { lookup, pallets, extrinsic, type } = codec.decode(FORMATS[15], src)
  const params = ['Address', 'Call', 'Signature', 'Extra'].map((name, i) => ({ name, type: extrinsic.params[i] }))
  const metadata: MetadataV14 = { lookup, pallets, extrinsic: { ...extrinsic, version: 4 }, type }
  const all = metadata.lookup.types
  const opaque = all.find(({ type: { def } }) => def.__kind === 'Sequence' && isByte(metadata, def.value.type))
  metadata.extrinsic.type = all.length
  all.push({
    id: all.length,
    type: {
      path: ['sp_runtime', 'generic', 'unchecked_extrinsic', 'UncheckedExtrinsic'],
      params,
      def: {
        __kind: 'Composite',
        value: { fields: [{ name: undefined, type: opaque!.id, typeName: undefined, docs: [] }] },
      },
      docs: [],
    },
  })
  return metadata
}

function isByte(metadata: MetadataV14, id: number): boolean {
  const def = metadata.lookup.types[id]?.type.def
  return def?.__kind === 'Primitive' && def.value.__kind === 'U8'
}

export function encodeMetadata(version: keyof typeof FORMATS, metadata: object): Buffer {
  return scale((sink) => {
    sink.u32(MAGIC)
    sink.u8(version)
    codec.encode(FORMATS[version], metadata, sink)
  })
}

export function writeMetadata(metadata: MetadataV14): Hex {
  return toHex(encodeMetadata(14, metadata))
}
