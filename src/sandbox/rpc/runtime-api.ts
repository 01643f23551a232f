import { blake2AsHex } from '@polkadot/util-crypto'
import { type ByteSink, Src } from '@subsquid/scale-codec'
import { fromHex, scale, toHex, withLength } from '../bytes'
import { type Token, tokenAt } from '../locations'
import { ASSET_HUB_APIS, laterMetadata } from '../metadata/asset-hub'
import { type Invalidity, RpcError } from '../node/errors'
import type { Block } from '../node/ledger'
import type { ChainNode } from '../node/node'
import { priorityOf } from '../node/pool'
import { readAccount } from '../runtime/balances'
import { priceOf, sellsDomains } from '../runtime/domains'
import { type Execution, refuse } from '../runtime/execution'
import { amountIn, amountOut, reservesOf } from '../runtime/pools'
import type { Call, ChainRuntime, Schema, Weight } from '../runtime/schema'
import { birthOf, parseTransaction } from '../runtime/transaction'
import { feeOf, weigh } from '../runtime/weights'

const APIS = { Core: 4, Metadata: 2, AccountNonceApi: 1, TransactionPaymentApi: 4, TaggedTransactionQueue: 3 }

/** The variants of `InvalidTransaction`. */
const INVALID: Record<Invalidity, number> = { payment: 1, stale: 3, badProof: 4, ancient: 5, exhausts: 6 }
const FOR_EVER = 2n ** 64n - 1n

function apisOf(schema: Schema): Record<string, number> {
  if (schema.assetHub) return ASSET_HUB_APIS
  return sellsDomains(schema) ? { ...APIS, DomainsApi: 1 } : APIS
}

export function runtimeVersion({ specName, specVersion, transactionVersion, schema }: ChainRuntime): object {
  return {
    specName,
    implName: specName,
    authoringVersion: 1,
    specVersion,
    implVersion: 0,
    apis: Object.entries(apisOf(schema)).map(([name, version]) => [blake2AsHex(name, 64), version]),
    transactionVersion,
    stateVersion: 1,
  }
}

export function quoteFee(runtime: ChainRuntime, extrinsic: Uint8Array): { weight: Weight; fee: bigint } {
  const { call, signature } = runtime.schema.codec.decodeExtrinsic(extrinsic)
  if (signature) parseTransaction(runtime.schema, extrinsic)
  const weight = weigh(call as Call)
  return { weight, fee: signature ? feeOf(runtime, weight, extrinsic.length) : 0n }
}

const metadataVersions = (schema: Schema): number[] => (schema.assetHub ? [14, 15, 16] : [14])
const laterVersions = { 15: new WeakMap<Schema, Uint8Array>(), 16: new WeakMap<Schema, Uint8Array>() }

function metadataAt(schema: Schema, version: number): Uint8Array {
  if (version !== 15 && version !== 16) return fromHex(schema.hex)
  const cache = laterVersions[version]
  if (!cache.has(schema)) cache.set(schema, laterMetadata(schema.hex, version))
  return cache.get(schema)!
}

/** Reads the arguments from `input`, and writes the result to `sink`. It throws where a runtime would panic. */
type Method = (call: { run: Execution; node: ChainNode; input: Buffer; sink: ByteSink }) => void

/** A question about the pool of two locations. Where the pool would refuse, the answer is `None`. */
const poolMethod =
  (answer: (run: Execution, from: Token, to: Token, rest: Src) => bigint[]): Method =>
  ({ run, input, sink }) => {
    const { scaleCodec, description } = run.schema.codec
    const src = new Src(input)
    const pair: unknown[] = scaleCodec.decode(description.storage.AssetConversion!.items.Pools!.keys[0]!, src)
    let amounts: bigint[] = []
    const error = run.attempt(() => {
      const [from, to] = pair.map((location) => tokenAt(location) ?? refuse('AssetConversion.PoolNotFound'))
      amounts = answer(run, from!, to!, src)
    })
    sink.bool(!error)
    for (const amount of amounts) sink.u128(amount)
  }

const METHODS: Record<string, Method> = {
  Metadata_metadata: ({ run, sink }) => sink.bytes(withLength(fromHex(run.schema.hex))),

  Metadata_metadata_versions({ run, sink }) {
    const versions = metadataVersions(run.schema)
    sink.compact(versions.length)
    for (const version of versions) sink.u32(version)
  },

  Metadata_metadata_at_version({ run, input, sink }) {
    const version = input.readUInt32LE()
    const known = metadataVersions(run.schema).includes(version)
    sink.bool(known)
    if (known) sink.bytes(withLength(metadataAt(run.schema, version)))
  },

  AccountNonceApi_account_nonce: ({ run, input, sink }) => sink.u32(readAccount(run, toHex(input)).nonce),

  TransactionPaymentApi_query_info({ run, input, sink }) {
    const { weight, fee } = quoteFee(run.runtime, input.subarray(0, -4))
    sink.compact(weight.refTime)
    sink.compact(weight.proofSize)
    sink.u8(0)
    sink.u128(fee)
  },

  // The transaction stands between a byte for its source and a block hash.
  TaggedTransactionQueue_validate_transaction({ run, node, input, sink }) {
    const tx = parseTransaction(run.schema, input.subarray(1, -32))
    const invalidity = node.pool.check(run, { tx })
    if (invalidity) return sink.bytes(Buffer.of(1, 0, INVALID[invalidity]))

    const tag = (nonce: number): Buffer => withLength(Buffer.concat([fromHex(tx.signer), scale((to) => to.u32(nonce))]))
    const requires = tx.nonce > readAccount(run, tx.signer).nonce ? [tag(tx.nonce - 1)] : []
    const priority = priorityOf(tx)
    sink.u8(0)
    sink.u64(priority < FOR_EVER ? priority : FOR_EVER)
    for (const tags of [requires, [tag(tx.nonce)]]) {
      sink.compact(tags.length)
      for (const each of tags) sink.bytes(each)
    }
    sink.u64(tx.era ? BigInt(birthOf(tx, run.height) + tx.era.period - run.height) : FOR_EVER - BigInt(run.height))
    sink.bool(true)
  },

  AssetConversionApi_get_reserves: poolMethod(reservesOf),
  AssetConversionApi_quote_price_exact_tokens_for_tokens: poolMethod((run, from, to, src) => [
    amountOut(run, from, to, src.u128(), src.bool()),
  ]),
  AssetConversionApi_quote_price_tokens_for_exact_tokens: poolMethod((run, from, to, src) => [
    amountIn(run, from, to, src.u128(), src.bool()),
  ]),

  DomainsApi_calculate_price({ run, input, sink }) {
    const src = new Src(input)
    const label = src.bytes(src.compactLength())
    src.assertEOF()
    const price = priceOf(run.schema, (key) => run.get(key), label.length)
    sink.bool(price !== undefined)
    if (price !== undefined) sink.u128(price)
  },
}

/** Answers `state_call`. */
export function callRuntime(node: ChainNode, block: Block, name: string, input: Buffer): Uint8Array {
  const failed = (why: string): RpcError => new RpcError(4003, `Client error: Execution failed: ${why}`)
  const method = Object.hasOwn(METHODS, name) && apisOf(block.runtime.schema)[name.split('_')[0]!] && METHODS[name]
  if (!method) throw failed(`Other: Exported method ${name} is not found`)
  try {
    return scale((sink) => method({ run: node.ledger.executeAfter(block), node, input, sink }))
  } catch {
    // The runtime's own words, "Bad input data provided to ..", go only to the node's log.
    throw failed(
      `Execution aborted due to trap: wasm trap: wasm \`unreachable\` instruction executed\nWASM backtrace:\n${name}`,
    )
  }
}
