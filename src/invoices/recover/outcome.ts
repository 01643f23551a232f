import { type ItemOutcome, itemOutcomes } from '../../chain/batch-outcome'
import type { PalletItem } from '../../chain/calls'
import { type Chain, MissingBlock } from '../../chain/chain'
import { describeDispatchError } from '../../chain/dispatch-error'

interface EventRecord {
  phase: { __kind: string; value?: number }
  event: PalletItem
}

interface SignedBlock {
  block: { header: { parentHash: string }; extrinsics: string[] }
}

export interface Outcome {
  kind: ItemOutcome['kind']
  /** The chain's error. */
  failure?: string
}

/** What became of each item of a transaction in a finalized block. Undefined when that block does not have it. */
export async function outcomesIn(
  chain: Chain,
  height: number,
  bytes: string,
  items: number,
): Promise<Outcome[] | undefined> {
  const { hash } = await chain.blockAt(height)
  const body = await chain.rpc.call<SignedBlock | null>('chain_getBlock', [hash])
  if (!body) throw new MissingBlock(`The node does not have the body of block ${height}`)
  const index = body.block.extrinsics.indexOf(bytes)
  if (index < 0) return undefined
  // A block runs on its parent's runtime, even when it installs another.
  const { runtime } = await chain.stateAt({ height: height - 1, hash: body.block.header.parentHash })
  const raw = await chain.rpc.call<string | null>('state_getStorage', [runtime.encodeStorageKey('System.Events'), hash])
  const events = (runtime.decodeStorageValue('System.Events', raw) as EventRecord[])
    .filter(({ phase }) => phase.__kind === 'ApplyExtrinsic' && phase.value === index)
    .map(({ event }) => runtime.toEventRecord(event))
  return itemOutcomes(events, items).map((outcome) => ({
    kind: outcome.kind,
    failure: outcome.kind === 'failed' ? describeDispatchError(runtime, outcome.error) : undefined,
  }))
}
