import { z } from 'zod'
import type { BlockSource, SourceBlock, SourceCall, SourceEvent, SourceExtrinsic } from './source'

const flag = z.boolean().optional()
const selection = z.record(z.string(), z.boolean()).optional()
const request = { name: z.array(z.string()).optional(), extrinsic: flag, stack: flag }

export const EVENT_REQUESTS = z.array(z.strictObject({ ...request, call: flag })).default([])
export const CALL_REQUESTS = z.array(z.strictObject({ ...request, subcalls: flag, events: flag })).default([])

// Requests for contracts, EVM and Gear items are let through, and match nothing: no source has such items.
export const QUERY = z.object({
  type: z.literal('substrate'),
  fromBlock: z.int().nonnegative(),
  toBlock: z.int().nonnegative().optional(),
  includeAllBlocks: flag,
  fields: z.object({ block: selection, extrinsic: selection, call: selection, event: selection }).default({}),
  events: EVENT_REQUESTS,
  calls: CALL_REQUESTS,
})

export type Query = z.infer<typeof QUERY>

const ALWAYS = {
  block: ['number', 'hash', 'parentHash'],
  extrinsic: ['index'],
  call: ['extrinsicIndex', 'address'],
  event: ['index', 'extrinsicIndex', 'callAddress'],
}

/** A worker's answer, up to block `last`. */
export function answer(source: BlockSource, query: Query, last: number): object[] {
  const [header, extrinsic, call, event] = (['block', 'extrinsic', 'call', 'event'] as const).map((kind) => {
    const chosen = Object.entries(query.fields[kind] ?? {}).flatMap(([field, wanted]) => (wanted ? field : []))
    return picker([...ALWAYS[kind], ...chosen])
  }) as [Picker, Picker, Picker, Picker]

  return Array.from(matches(source, query, query.fromBlock, last), (block) => ({
    header: header(block.header),
    extrinsics: block.extrinsics.map(extrinsic),
    calls: block.calls.map(call),
    events: block.events.map(event),
  }))
}

type Filter = Pick<Query, 'events' | 'calls' | 'includeAllBlocks'>

/** The blocks of a range with only their matching items. The first and the last are there even if they have none. */
export function* matches(source: BlockSource, filter: Filter, first: number, last: number): Iterable<SourceBlock> {
  for (let height = first; height <= last; height++) {
    const block = source.block(height)
    const found = select(block, filter)
    if (found.size === 0 && !filter.includeAllBlocks && height !== first && height !== last) continue
    const isFound = (item: Item): boolean => found.has(item)
    yield {
      header: block.header,
      extrinsics: block.extrinsics.filter(isFound),
      calls: block.calls.filter(isFound),
      events: block.events.filter(isFound),
    }
  }
}

type Item = SourceExtrinsic | SourceCall | SourceEvent
type Picker = (item: Record<string, unknown>) => object

function picker(fields: string[]): Picker {
  return (item) => {
    const picked: Record<string, unknown> = {}
    for (const field of fields) picked[field] = item[field] ?? undefined
    return picked
  }
}

/** Whether the call at `address` of an extrinsic is `call`, or lies within it. */
function isWithin(call: SourceCall, extrinsicIndex: number | undefined, address: number[] | undefined): boolean {
  return call.extrinsicIndex === extrinsicIndex && !!address && call.address.every((at, i) => address[i] === at)
}

function select({ extrinsics, calls, events }: SourceBlock, query: Filter): Set<Item> {
  const found = new Set<Item>()
  const add = <T extends Item>(items: T[], wanted: (item: T) => boolean): void => {
    for (const item of items) if (wanted(item)) found.add(item)
  }

  for (const wants of query.events) {
    for (const event of events) {
      if (wants.name && !wants.name.includes(event.name)) continue
      const { extrinsicIndex, callAddress } = event
      const around = (call: SourceCall): boolean => isWithin(call, extrinsicIndex, callAddress)
      found.add(event)
      if (wants.extrinsic) add(extrinsics, ({ index }) => index === extrinsicIndex)
      if (wants.stack) add(calls, around)
      if (wants.call) add(calls, (call) => around(call) && call.address.length === callAddress?.length)
    }
  }

  for (const wants of query.calls) {
    for (const call of calls) {
      if (wants.name && !wants.name.includes(call.name)) continue
      found.add(call)
      if (wants.extrinsic) add(extrinsics, ({ index }) => index === call.extrinsicIndex)
      if (wants.stack) add(calls, (outer) => isWithin(outer, call.extrinsicIndex, call.address))
      if (wants.subcalls) add(calls, (inner) => isWithin(call, inner.extrinsicIndex, inner.address))
      if (wants.events) add(events, (event) => isWithin(call, event.extrinsicIndex, event.callAddress))
    }
  }
  return found
}
