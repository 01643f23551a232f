import type { Runtime } from '@subsquid/substrate-runtime'
import { toJSON } from '@subsquid/util-internal-json'
import type { Event, Extrinsic } from '../fields'
import { accountOf, type CallData, fieldsOf } from './decode'
import { BATCH_ENDS, BATCHES, ITEM_ENDS, MARKERS, type Origin, transferOf, WRAPPERS } from './dispatchers'
import type { AskedTransfer, Wrapper } from './dispatchers'
import { decodeTransfer, TRANSFER_EVENTS, type TransferEvent } from './movements'

/** A call, and what came of it. */
export interface Step extends CallData {
  /** Its position in each call around it, outermost first. */
  address: number[]
  ok: boolean
  /** The `DispatchError` of a batch's item that failed. One that was never attempted has none. */
  error?: unknown
  /** The money that a transfer call moved. There is none when it paid its own sender, or paid nothing. */
  transfer?: TransferEvent
  /** The calls that it dispatched. Empty when it failed. */
  inner: Step[]
}

export interface Trace {
  root: Step
  /** False when a call that we cannot see into dispatched others, so that some outcomes may be misplaced. */
  exact: boolean
}

/** Substrate's own limit on the nesting of an extrinsic. */
const MAX_DEPTH = 256

/** A call that is an argument of another. Old multisigs carry theirs as bytes. */
export function innerCall(runtime: Runtime, call: unknown): CallData {
  return runtime.toCallRecord(typeof call === 'string' ? toJSON(runtime.decodeCall(call)) : call) as CallData
}

export function signerOf(extrinsic: { signature?: { address: unknown } }): Origin {
  return accountOf(extrinsic.signature?.address)
}

/**
 * Works out what each call of a successful extrinsic did, from the outermost call's arguments and the events alone.
 * A call reports its outcome after those of its inner calls, so the events are read from last to first.
 * Throws when the two do not fit together.
 */
export function traceExtrinsic(extrinsic: Extrinsic): Trace {
  const runtime = extrinsic.block._runtime
  const marksItems = runtime.hasEvent('Utility.ItemCompleted')
  const markers = extrinsic.events.filter(({ name }) => MARKERS.has(name))
  const transfers = extrinsic.events.filter(({ name }) => TRANSFER_EVENTS.includes(name)).map(decodeTransfer)
  let exact = true

  function takeMarker(names: string[]): Event {
    for (let marker = markers.pop(); marker; marker = markers.pop()) {
      if (names.includes(marker.name)) {
        while ((transfers.at(-1)?.index ?? -1) > marker.index) transfers.pop()
        return marker
      }
      exact = false
    }
    throw new Error(`an event is missing: ${names.join(' or ')}`)
  }

  function takeTransfer({ args }: Step, asked: AskedTransfer, origin: Origin): TransferEvent | undefined {
    const { assetId, to: dest, amount: value } = asked
    const source = 'source' in args ? accountOf(args.source) : origin
    const floor = exact ? (markers.at(-1)?.index ?? -1) : -1
    // Where no markers fence the call's events off, a neighbour's payout must not be taken for its transfer.
    const fenced = exact && marksItems
    // What would be left of an asset below its minimum goes along.
    const isAll = (amount: bigint, least: bigint): boolean =>
      assetId === undefined ? amount === least : amount >= least
    const fits = ({ from, amount }: TransferEvent): boolean =>
      value === undefined ? from === source : isAll(amount, value) && from === (source ?? from)
    const at = transfers.findLastIndex(
      (event) =>
        event.index > floor && event.assetId === assetId && event.to === (dest ?? event.to) && (fenced || fits(event)),
    )
    return at < 0 ? undefined : transfers.splice(at)[0]
  }

  function followBatch(batch: Step, origin: Origin): void {
    const items = (batch.args.calls as unknown[]).map((call, i) => dispatched(batch, call, i))
    const end = takeMarker(BATCH_ENDS)
    const [stoppedAt, error] = end.name === 'Utility.BatchInterrupted' ? fieldsOf(end) : [items.length]
    const interrupted = items[stoppedAt as number]
    if (interrupted) interrupted.error = error
    for (const item of items.slice(0, stoppedAt as number).reverse()) {
      const marker = marksItems ? takeMarker(ITEM_ENDS) : undefined
      if (marker?.name === 'Utility.ItemFailed') item.error = fieldsOf(marker)[0]
      else follow(item, origin)
    }
    batch.inner = items
  }

  function followWrapper(step: Step, wrapper: Wrapper, caller: Origin): void {
    const origin = wrapper.origin(step.args, caller)
    let argument: string | null | undefined = 'call'
    let result: unknown
    if (wrapper.endsWith) {
      const end = takeMarker(Object.keys(wrapper.endsWith))
      argument = wrapper.endsWith[end.name]
      result = fieldsOf(end).at(-1)
    } else if (step.name === 'Multisig.as_multi_threshold_1') {
      // Only recent runtimes announce this call's end.
      const last = markers.at(-1)
      if (last?.name === 'Multisig.MultisigExecuted' && fieldsOf(last).includes(origin)) takeMarker([last.name])
    }
    if (!argument) return
    const call = dispatched(step, step.args[argument], 0)
    step.inner = [call]
    if ((result as { __kind?: string } | undefined)?.__kind !== 'Err') follow(call, origin)
  }

  function dispatched(parent: Step, call: unknown, position: number): Step {
    if (parent.address.length >= MAX_DEPTH) throw new Error(`its calls are nested more than ${MAX_DEPTH} deep`)
    return { ...innerCall(runtime, call), address: [...parent.address, position], ok: false, inner: [] }
  }

  function follow(step: Step, origin: Origin): void {
    step.ok = true
    const wrapper = WRAPPERS[step.name]
    const asked = transferOf(step)
    if (wrapper) followWrapper(step, wrapper, origin)
    else if (BATCHES.includes(step.name)) followBatch(step, origin)
    else if (asked) step.transfer = takeTransfer(step, asked, origin)
  }

  if (!extrinsic.call) throw new Error('its call cannot be decoded')
  const root: Step = { name: extrinsic.call.name, args: extrinsic.call.args, address: [], ok: false, inner: [] }
  follow(root, signerOf(extrinsic))
  return { root, exact: exact && markers.length === 0 }
}
