import * as sdk from '@subsquid/substrate-processor/lib/mapping'
import type { Runtime } from '@subsquid/substrate-runtime'
import type { Block } from '../fields'

/** A block's items as an archive serves them. A Portal sends null for a field that has no value. */
export interface BlockData {
  extrinsics: { index: number; hash?: string; success?: boolean; signature?: { address: unknown } }[]
  calls: { extrinsicIndex: number; address: number[]; name: string; args: unknown }[]
  events: { index: number; extrinsicIndex?: number; name: string; args: unknown }[]
}

interface Head {
  height: number
  hash: string
  parentHash: string
  timestamp?: number
}

/** Builds the SDK's block, which its own data sources do in private. Of an extrinsic's calls it keeps the outermost. */
export function toBlock(head: Head, runtime: Runtime, data: Partial<BlockData> = {}): Block {
  const { specName, specVersion, implName, implVersion } = runtime
  const header = new sdk.BlockHeader(runtime, runtime, { ...head, specName, specVersion, implName, implVersion })
  const block = new sdk.Block(header)
  for (const { index, hash, signature, success } of data.extrinsics ?? []) {
    block.extrinsics.push(
      Object.assign(new sdk.Extrinsic(header, index), { hash, signature: signature ?? undefined, success }),
    )
  }
  for (const { extrinsicIndex, address, name, args } of data.calls ?? []) {
    if (address.length === 0) block.calls.push(Object.assign(new sdk.Call(header, extrinsicIndex, []), { name, args }))
  }
  for (const { index, extrinsicIndex, name, args } of data.events ?? []) {
    block.events.push(
      Object.assign(new sdk.Event(header, index), { extrinsicIndex: extrinsicIndex ?? undefined, name, args }),
    )
  }
  sdk.setUpItems(block)
  return block as unknown as Block
}
