import type { Event } from '@subsquid/substrate-data'
import { CallParser } from '@subsquid/substrate-data/lib/parsing/call/parser'
import { decodeExtrinsics } from '@subsquid/substrate-data/lib/parsing/extrinsic'
import type { Runtime } from '@subsquid/substrate-runtime'
import { toJSON } from '@subsquid/util-internal-json'
import type { ChainReader } from '../chain-reader'
import type { ExtrinsicView } from '../node/view'
import type { BlockSource, SourceBlock } from './source'

const NO_PARENT = `0x${'00'.repeat(32)}`

/** A sandbox chain's finalized blocks. Like a real gateway's, their calls come from the SDK's parser. */
export function chainSource(chain: ChainReader): BlockSource {
  return {
    height: () => chain.finalizedHeight,
    block(number) {
      const body = chain.block(number)
      const { hash, parentHash = NO_PARENT, timestamp, specVersion } = body
      const runtime = chain.codec(Math.max(number - 1, 0))
      // As the chain's RPC names its runtime. The SDK fetches the metadata again for each header that differs.
      const { specName } = runtime.getConstant('System.Version')
      const parsed = body.extrinsics.map((extrinsic) => parse(runtime, extrinsic))
      const callAddresses = new Map(parsed.flatMap(({ events }) => events.map((it) => [it.index, it.callAddress])))
      return toJSON({
        header: { number, hash, parentHash, timestamp, specName, specVersion, implName: specName, implVersion: 0 },
        extrinsics: parsed.map(({ extrinsic }) => extrinsic),
        calls: parsed.flatMap(({ calls }) => calls),
        events: body.events.map(({ index, extrinsicIndex, name, args, phase }) => {
          return { index, extrinsicIndex, callAddress: callAddresses.get(index), name, args, phase, topics: [] }
        }),
      }) as SourceBlock
    },
  }
}

/** An extrinsic that the SDK cannot parse is served with its events, and without calls. */
function parse(runtime: Runtime, { index, hash, bytes, success, events: emitted }: ExtrinsicView) {
  try {
    // Parsed as if alone in its block, so that it cannot spoil the others.
    const events = emitted.map((it) => ({ ...it, phase: 'ApplyExtrinsic', extrinsicIndex: 0 }) as Event)
    const decoded = decodeExtrinsics(runtime, [bytes], false)
    const calls = new CallParser(runtime, {} as never, decoded, events).parse()
    return {
      extrinsic: { ...decoded[0]?.extrinsic, index, hash },
      calls: toJSON(calls.map((call) => ({ ...call, extrinsicIndex: index }))) as unknown[],
      events,
    }
  } catch {
    return { extrinsic: { index, hash, success }, calls: [], events: [] }
  }
}
