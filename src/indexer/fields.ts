// What the indexer knows of a block.
import type * as sdk from '@subsquid/substrate-processor'

export const FIELDS = {
  block: { timestamp: true },
  extrinsic: { hash: true, signature: true, success: true },
  call: { name: true, args: true },
  event: { name: true, args: true },
} as const

export type Block = sdk.Block<typeof FIELDS>
export type Extrinsic = sdk.Extrinsic<typeof FIELDS>
export type Event = sdk.Event<typeof FIELDS>
