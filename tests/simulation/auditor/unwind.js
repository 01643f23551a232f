const BATCHES = ['Utility.batch', 'Utility.batch_all', 'Utility.force_batch']
const TRANSPARENT = ['Utility.as_derivative', 'Multisig.as_multi_threshold_1']
const REPORTING = ['Proxy.proxy', 'Sudo.sudo']
const MARKER = /^(Utility\.|Proxy\.ProxyExecuted|Sudo\.Sudid)/

const nameOf = (call) => `${call.__kind}.${call.value.__kind}`
const bytesOf = (hex) => Buffer.from(hex.slice(2), 'hex')
const isRemark = ({ name }) => name === 'System.remark' || name === 'System.remark_with_event'
const isMarker = (event) => MARKER.test(event.name)

function popMarker(events) {
  const index = events.findLastIndex(isMarker)
  if (index < 0) throw new Error('The auditor cannot match these events with their calls')
  return events.splice(index)[0]
}

/** A call that left no trace: it failed with `error`, or never ran. */
function undone(call, error) {
  const inner = call.value.calls ?? (call.value.call ? [call.value.call] : [])
  return { name: nameOf(call), args: call.value, ok: false, error, events: [], inner: inner.map((c) => undone(c)) }
}

function unwindBatch(calls, events) {
  const end = popMarker(events)
  const ran = end.name === 'Utility.BatchInterrupted' ? end.args.index : calls.length
  const inner = calls.map((call, i) => (i < ran ? undefined : undone(call, i === ran ? end.error : undefined)))
  for (let i = ran - 1; i >= 0; i--) {
    const marker = popMarker(events)
    inner[i] = marker.name === 'Utility.ItemFailed' ? undone(calls[i], marker.error) : unwind(calls[i], events)
  }
  return inner
}

/** Takes a successful call's events off the end. A call says last how it went, so backwards nothing is ambiguous. */
function unwind(call, events) {
  const step = { name: nameOf(call), args: call.value, ok: true, events: [], inner: [] }
  if (BATCHES.includes(step.name)) step.inner = unwindBatch(call.value.calls, events)
  else if (TRANSPARENT.includes(step.name)) step.inner = [unwind(call.value.call, events)]
  else if (REPORTING.includes(step.name)) {
    const { error } = popMarker(events)
    step.inner = [error ? undone(call.value.call, error) : unwind(call.value.call, events)]
  } else step.events = events.splice(events.findLastIndex(isMarker) + 1)
  return step
}

/** An extrinsic as a tree of `{ name, args, ok, error, events, inner }`. */
function stepsOf({ call, success, events }) {
  return success ? unwind(call, [...events]) : undone(call, events.at(-1).error)
}

const flatten = (step) => [step, ...step.inner.flatMap(flatten)]

module.exports = { BATCHES, bytesOf, flatten, isRemark, stepsOf, undone }
