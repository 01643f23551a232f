import type { MetadataV14, SignedExtensionMetadataV14 } from '@subsquid/substrate-runtime/lib/metadata'
import { fromHex, scale } from '../bytes'
import { MetadataEditor } from './editor'
import { encodeMetadata, readApis, readMetadata } from './format'

/** The first release of Polkadot Asset Hub with a second pipeline of transaction extensions. */
const SPEC_VERSION = 2_005_000
export const SLOT_MS = 24_000

/** Pipeline 0, the only one that a version 4 transaction may use, and the only one in v14 and v15 metadata. */
const PIPELINE_0 = [
  'AuthorizeCall',
  'CheckNonZeroSender',
  'CheckSpecVersion',
  'CheckTxVersion',
  'CheckGenesis',
  'CheckMortality',
  'CheckNonce',
  'CheckWeight',
  'ChargeAssetTxPayment',
  'PrevalidateAttests',
  'CheckMetadataHash',
  'EthSetOrigin',
  'StorageWeightReclaim',
]

/** The runtime APIs that the sandbox answers on Asset Hub, with their versions. */
export const ASSET_HUB_APIS: Record<string, number> = {
  Core: 5,
  Metadata: 2,
  AccountNonceApi: 1,
  TransactionPaymentApi: 4,
  TaggedTransactionQueue: 3,
  AssetConversionApi: 1,
}

export function assetHubDump(): string {
  // eslint-disable-next-line @typescript-eslint/no-require-imports -- a megabyte, so loaded only when used
  return require('@polkadot/types-support/metadata/v15/asset-hub-polkadot-hex').default
}

/** Brings the dump, which is of spec 2000000, up to today's slot, version and pipeline 0. */
export function updateAssetHub(editor: MetadataEditor): void {
  const { extrinsic } = editor.metadata
  const unit = editor.tuple()
  extrinsic.signedExtensions = PIPELINE_0.map(
    (identifier) =>
      extrinsic.signedExtensions.find((known) => known.identifier === identifier) ?? {
        identifier,
        type: editor.struct(`extensions::${identifier}`, []),
        additionalSigned: unit,
      },
  )
  editor.type(extrinsic.type).params[3]!.type = editor.tuple(...extrinsic.signedExtensions.map(({ type }) => type))

  editor.setConstant(
    'Aura',
    'SlotDuration',
    scale((sink) => sink.u64(BigInt(SLOT_MS))),
  )
  const version = fromHex(String(editor.pallet('System').constants.find(({ name }) => name === 'Version')!.value))
  // It follows two short names and the authoring version.
  const afterName = (at: number): number => at + 1 + (version[at]! >> 2)
  version.writeUInt32LE(SPEC_VERSION, afterName(afterName(0)) + 4)
  editor.setConstant('System', 'Version', version)
}

/** What pipeline 1 has beyond pipeline 0. All but the first carry bytes. The proofs inside them are simplified. */
function addPipeline1(editor: MetadataEditor): SignedExtensionMetadataV14[] {
  const unit = editor.tuple()
  const proof = (name: string): number =>
    editor.option(editor.enum(`extensions::${name}Info`, { Proof: [editor.sequence(editor.primitive('U8'))] }))
  const signed = { signature: editor.named('MultiSignature'), account: editor.named('AccountId32') }
  const types = {
    UnitTransactionExtension: unit,
    VerifyMultiSignature: editor.enum('extensions::VerifySignature', { Disabled: [], Signed: signed }),
    AsPgas: editor.struct('extensions::AsPgas', [proof('AsPgas')]),
    AsDotnsGateway: editor.struct('extensions::AsDotnsGateway', [proof('AsDotnsGateway')]),
    RestrictOrigins: editor.struct('extensions::RestrictOrigin', [editor.primitive('Bool')]),
  }
  return Object.entries(types).map(([identifier, type]) => ({ identifier, type, additionalSigned: unit }))
}

/** Asset Hub's v14 metadata in a later format. Version 16 lists the extensions of both pipelines in one flat list. */
export function laterMetadata(v14: string, version: 15 | 16): Uint8Array {
  const metadata: MetadataV14 = readMetadata(v14)
  const editor = new MetadataEditor(metadata)
  const { apis: all, outerEnums } = readApis(assetHubDump())
  const apis = all.flatMap((api) => (ASSET_HUB_APIS[api.name] ? { ...api, version: ASSET_HUB_APIS[api.name] } : []))
  const params = editor.type(metadata.extrinsic.type).params.map(({ type }) => type)
  const first = metadata.extrinsic.signedExtensions
  const pallets = metadata.pallets.map((pallet) => ({ ...pallet, docs: [] }))
  const common = { ...metadata, pallets, apis, outerEnums, custom: [] }
  if (version === 15) {
    return encodeMetadata(15, { ...common, extrinsic: { version: 4, params, signedExtensions: first } })
  }

  const extensions = [...first, ...addPipeline1(editor)]
  const indices = extensions.map((_, index) => index)
  const [pipeline0, added] = [indices.slice(0, first.length), indices.slice(first.length)]
  const pipeline1 = [...added.slice(0, 2), ...pipeline0.slice(0, 1), ...added.slice(2), ...pipeline0.slice(1)]
  const byVersion = [pipeline0, pipeline1].map((pipeline, index) => [index, pipeline])
  const extrinsic = { versions: '0x0405', params: params.slice(0, 3), byVersion, extensions }
  return encodeMetadata(16, { ...common, extrinsic })
}
