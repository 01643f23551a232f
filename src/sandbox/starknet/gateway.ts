// The event queries of SQD's Starknet gateway.
import { z } from 'zod'
import { type Gateway, type GatewayOptions, serveDataset } from '../gateway/server'
import type { StarknetChainBlock, StarknetEvent } from './chain'
import { short } from './json'

export interface StarknetGateway extends Gateway {
  /** How many events it has put in answers. */
  eventsServed: number
}

const choices = z.array(z.string()).optional()
const flag = z.boolean().optional()
const QUERY = z
  .object({
    type: z.literal('starknet'),
    fromBlock: z.number().int().min(0),
    toBlock: z.number().int().min(0).optional(),
    includeAllBlocks: flag,
    fields: z
      .object({
        block: z.object({ parentHash: flag, timestamp: flag }).strict().default({}),
        transaction: z.object({ transactionHash: flag }).strict().default({}),
        event: z.object({ fromAddress: flag, keys: flag, data: flag }).strict().default({}),
      })
      .strict(),
    events: z
      .array(
        z
          .object({
            fromAddress: choices,
            key0: choices,
            key1: choices,
            key2: choices,
            key3: choices,
            transaction: flag,
          })
          .strict(),
      )
      .default([]),
  })
  .strict()
type Query = z.infer<typeof QUERY>

/** Felts are compared as text, so one with leading zeros matches nothing. Nor does an empty list. */
function matches(request: Query['events'][number], { contract, keys }: StarknetEvent): boolean {
  const values = [contract, ...keys].map(short)
  const { fromAddress, key0, key1, key2, key3 } = request
  return [fromAddress, key0, key1, key2, key3].every((list, i) => !list || list.includes(values[i] as string))
}

const selected = (values: object, fields: Record<string, boolean | undefined>): object =>
  Object.fromEntries(Object.entries(values).filter(([name]) => fields[name]))

function itemsOf(block: StarknetChainBlock, { fields, events: requests }: Query) {
  const header = selected({ parentHash: short(block.parentHash), timestamp: block.timestamp }, fields.block)
  const transactions: object[] = []
  const events: object[] = []
  for (const [transactionIndex, transaction] of block.transactions.entries()) {
    let isWanted = false
    for (const [eventIndex, event] of transaction.events.entries()) {
      const matching = requests.filter((request) => matches(request, event))
      if (matching.length === 0) continue
      const values = { fromAddress: short(event.contract), keys: event.keys.map(short), data: event.data.map(short) }
      events.push({ transactionIndex, eventIndex, ...selected(values, fields.event) })
      isWanted ||= matching.some((request) => request.transaction)
    }
    const values = { transactionHash: short(transaction.hash) }
    if (isWanted) transactions.push({ transactionIndex, ...selected(values, fields.transaction) })
  }
  return { header: { number: block.height, hash: short(block.hash), ...header }, transactions, events }
}

/** Serves a chain up to its head, less the gateway's `lag`. */
export async function startStarknetGateway(
  chain: { blocks: StarknetChainBlock[] },
  options: GatewayOptions = {},
): Promise<StarknetGateway> {
  function answer(query: Query, last: number): unknown {
    const all = chain.blocks.slice(query.fromBlock, last + 1).map((block) => itemsOf(block, query))
    for (const { events } of all) gateway.eventsServed += events.length
    // The first and the last block come even when they are empty.
    return all.filter(({ events }, i) => query.includeAllBlocks || events.length > 0 || i === 0 || i === all.length - 1)
  }
  const dataset = { height: () => chain.blocks.length - 1, parse: (json: unknown) => QUERY.parse(json), answer }
  const gateway: StarknetGateway = Object.assign(await serveDataset(dataset, options), { eventsServed: 0 })
  return gateway
}
