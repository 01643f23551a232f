// An SQD gateway, as another way to find events. What it finds is then read from the node, as any event is.
import { z } from 'zod'
import { ArchiveFault, parseJson, unreadable } from '../chain/sqd/answers'
import { linkToGateway } from '../chain/sqd/gateway'
import { HttpStatusError } from '../chain/sqd/http'
import { messageOf } from '../support/errors'
import { TRANSFER } from './erc20'
import type { Filter, Range } from './events'
import { type EmittedEvent, FELT, onWire, WHOLE } from './shapes'

/** Whatever goes wrong is an `ArchiveFault`. */
export interface StarknetGateway {
  height(): Promise<number>
  /** One page a worker, until the range is covered. */
  pages(range: Range, filter: Filter): AsyncIterable<{ events: EmittedEvent[] }>
}

const BLOCKS = z.array(
  z.object({
    header: z.object({ number: WHOLE, hash: FELT }),
    transactions: z.array(z.object({ transactionIndex: WHOLE, transactionHash: FELT })).default([]),
    events: z
      .array(z.object({ transactionIndex: WHOLE, fromAddress: FELT, keys: z.array(FELT), data: z.array(FELT) }))
      .default([]),
  }),
)

const FIELDS = { transaction: { transactionHash: true }, event: { fromAddress: true, keys: true, data: true } }

export const otherChain = (): ArchiveFault =>
  new ArchiveFault('serves another chain or fork than the node: check STARKNET_GATEWAY_URL')

export function connectGateway(url: string, key: string | undefined, signal: AbortSignal): StarknetGateway {
  const link = linkToGateway(url, key, signal)

  function fault(error: unknown): never {
    if (error instanceof ArchiveFault) throw error
    const isRefused = error instanceof HttpStatusError && [401, 403].includes(error.status)
    if (isRefused) throw new ArchiveFault(key ? 'refused its key' : 'wants a key')
    throw new ArchiveFault(`does not answer (${messageOf(error)})`)
  }

  return {
    height: () => link.height().catch(fault),

    async *pages({ first, last }, { contract, sender, receiver }) {
      const request = {
        fromAddress: [onWire(contract)],
        key0: [onWire(TRANSFER)],
        key1: sender && [onWire(sender)],
        key2: receiver && [onWire(receiver)],
        transaction: true,
      }
      for (let next = first.height; next <= last.height;) {
        const query = { type: 'starknet', fromBlock: next, toBlock: last.height, fields: FIELDS, events: [request] }
        const blocks = BLOCKS.safeParse(parseJson(await link.query(query).catch(fault))).data
        if (!blocks?.length) throw unreadable()
        for (const { header } of blocks) {
          if (header.number < next || header.number > last.height) {
            throw new ArchiveFault('sent other blocks than were asked')
          }
          next = header.number + 1
          const known = [first, last].find(({ height }) => height === header.number)
          if (known && known.hash !== header.hash) throw otherChain()
        }
        yield { events: blocks.flatMap(eventsOf) }
      }
    },
  }
}

function eventsOf({ header, transactions, events }: z.infer<typeof BLOCKS>[number]): EmittedEvent[] {
  const hashes = new Map(transactions.map((each) => [each.transactionIndex, each.transactionHash]))
  return events.map(({ transactionIndex, fromAddress, keys, data }) => {
    const transaction_hash = hashes.get(transactionIndex)
    if (!transaction_hash) throw unreadable()
    return {
      from_address: fromAddress,
      keys,
      data,
      block_hash: header.hash,
      block_number: header.number,
      transaction_hash,
    }
  })
}
