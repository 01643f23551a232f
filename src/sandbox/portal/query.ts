import { z } from 'zod'
import { CALL_REQUESTS, EVENT_REQUESTS } from '../gateway/query'
import type { SourceBlock } from '../gateway/source'

const MAX_ITEM_REQUESTS = 100

const selection = (names: string) => z.partialRecord(z.enum(names.split(' ')), z.boolean()).default({})

/** The Portal's Substrate query, less the requests for contracts, EVM and Gear. It refuses any name it does not know. */
export const QUERY = z
  .strictObject({
    type: z.literal('substrate'),
    fromBlock: z.int().nonnegative().default(0),
    toBlock: z.int().nonnegative().nullish(),
    parentBlockHash: z.string().nullish(),
    includeAllBlocks: z.boolean().optional(),
    fields: z
      .strictObject({
        block: selection(
          'number hash parentHash stateRoot extrinsicsRoot digest specName specVersion implName implVersion validator timestamp',
        ),
        extrinsic: selection('index version success hash fee tip signature error'),
        call: selection('extrinsicIndex address name success args origin error'),
        event: selection('index extrinsicIndex name phase callAddress topics args'),
      })
      .prefault({}),
    events: EVENT_REQUESTS,
    calls: CALL_REQUESTS,
  })
  .refine(({ fromBlock, toBlock }) => fromBlock <= (toBlock ?? Infinity), 'toBlock is below fromBlock')
  .refine(({ events, calls }) => events.length + calls.length <= MAX_ITEM_REQUESTS, 'too many item requests')

export type Query = z.infer<typeof QUERY>

/**
 * A block as one line of a stream. Unlike a gateway, the Portal sends no field unasked, not even a number or an index.
 * A field with no value is null, and a list with no items is left out.
 */
export function toLine({ header, extrinsics, calls, events }: SourceBlock, { fields }: Query): string {
  type Item = Record<string, unknown>
  type Selection = Record<string, boolean | undefined>
  const pick = (item: Item, chosen: Selection): Item =>
    Object.fromEntries(Object.keys(chosen).flatMap((field) => (chosen[field] ? [[field, item[field] ?? null]] : [])))
  const list = (items: Item[], chosen: Selection): Item[] | undefined =>
    items.length > 0 ? items.map((item) => pick(item, chosen)) : undefined

  return `${JSON.stringify({
    header: pick(header, fields.block),
    extrinsics: list(extrinsics, fields.extrinsic),
    calls: list(calls, fields.call),
    events: list(events, fields.event),
  })}\n`
}
