import type { Runtime } from '@subsquid/substrate-runtime'
import { eventField, type ItemOutcome, itemOutcomes, type NamedEvent } from '../../chain/batch-outcome'
import { type Call, closingRemark, isolatedItems, type PalletItem } from '../../chain/calls'
import { type Chain, MissingBlock, timed, type TimedBlock } from '../../chain/chain'
import { describeDispatchError } from '../../chain/dispatch-error'
import { isSignedBy } from '../../chain/signed-by'
import { parseRecord, type SettlementRecord } from '../../remark/record'
import type { AccountId } from '../../support/account'

export type Result =
  /** It took effect: this is the payment's verdict. */
  | { result: 'done' }
  | { result: 'failed'; failure: string }
  /** A delivery that reported no error, and did not emit a product's proof either. */
  | { result: 'unproven' }

/** One attempt at a delivery or a rejection, in a finalized host block. */
export type HostRecord = Result & { record: SettlementRecord; block: TimedBlock }

interface EventRecord {
  phase: { __kind: string; value?: number }
  event: PalletItem
}

/** These calls succeed even when the call inside them fails, and say so only in a field of their event. */
const INNER_RESULTS: Record<string, string> = { 'Sudo.Sudid': 'sudoResult', 'Proxy.ProxyExecuted': 'result' }

function callSignedBy(runtime: Runtime, extrinsic: string, signer: AccountId): Call | undefined {
  // Others' extrinsics are left undecoded, so that no stranger can make this throw.
  return isSignedBy(extrinsic, signer) ? (runtime.decodeExtrinsic(extrinsic).call as Call) : undefined
}

const recordIn = (calls: Call[]): SettlementRecord | undefined => parseRecord(closingRemark(calls) ?? '')

function innerError({ name, args }: NamedEvent): unknown {
  const field = INNER_RESULTS[name]
  const result = field ? (eventField(args, field, 0) as { __kind: string; value?: unknown }) : undefined
  return result?.__kind === 'Err' ? result.value : undefined
}

function judge(runtime: Runtime, record: SettlementRecord, outcome: ItemOutcome, proofs: string[]): Result | undefined {
  if (outcome.kind === 'skipped') return undefined
  if (outcome.kind === 'failed') return { result: 'failed', failure: describeDispatchError(runtime, outcome.error) }
  if (record.outcome === 'rejected' || outcome.events.some(({ name }) => proofs.includes(name)))
    return { result: 'done' }
  const error = outcome.events.map(innerError).find(Boolean)
  return error ? { result: 'failed', failure: describeDispatchError(runtime, error) } : { result: 'unproven' }
}

/** What a registrar's transactions in one finalized block did. `proofs` are the events that prove a delivery. */
export async function readBlockRecords(
  chain: Chain,
  height: number,
  signer: AccountId,
  proofs: string[],
): Promise<{ block: TimedBlock; records: HostRecord[] }> {
  const ref = await chain.blockAt(height)
  const body = await chain.rpc.call<{ block: { header: { parentHash: string }; extrinsics: string[] } } | null>(
    'chain_getBlock',
    [ref.hash],
  )
  if (!body) throw new MissingBlock(`The node does not have the body of block ${height}`)
  // A block runs on its parent's runtime, even when it installs another.
  const { runtime } = await chain.stateAt({ height: height - 1, hash: body.block.header.parentHash })
  const [block, rawEvents] = await Promise.all([
    chain.stateAt(ref).then(timed),
    chain.rpc.call<string | null>('state_getStorage', [runtime.encodeStorageKey('System.Events'), ref.hash]),
  ])
  if (rawEvents === null) throw new Error(`The node has no events for block ${height}`)
  const events: EventRecord[] = runtime.decodeStorageValue('System.Events', rawEvents)

  const records = body.block.extrinsics.flatMap((extrinsic, index) => {
    const call = callSignedBy(runtime, extrinsic, signer)
    const items = (call && isolatedItems(call))?.map(recordIn)
    if (!items?.some(Boolean)) return []
    const own = events.filter(({ phase }) => phase.__kind === 'ApplyExtrinsic' && phase.value === index)
    const outcomes = itemOutcomes(
      own.map(({ event }) => runtime.toEventRecord(event)),
      items.length,
    )
    return outcomes.flatMap((outcome, i) => {
      const record = items[i]
      const result = record && judge(runtime, record, outcome, proofs)
      return record && result ? [{ ...result, record, block }] : []
    })
  })
  return { block, records }
}
