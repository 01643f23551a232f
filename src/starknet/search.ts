// Finds the events that may have paid us, without fetching a busy token's whole traffic where that can be avoided.
//
// A filter can name the receiver only in the new layout. One that matches the old layout also matches every event of the
// new, since it cannot ask for "one key and no more". So a contract's first events in the range are sampled. If all have the
// new layout, only ours are asked for, and the contract's own word on our balance shows whether that missed anything.
import { z } from 'zod'
import { RpcRefusal } from '../chain/rpc'
import type { Felt } from '../support/felt'
import { incomingIn, isKeyed, readTransfer, readU256, selectorOf, type Watch } from './erc20'
import { type Filter, type Page, pagesFrom, type Range } from './events'
import { blockIdOf, type StarknetNode } from './node'
import { type EmittedEvent, FELT, onWire } from './shapes'

export interface Search {
  node: StarknetNode
  range: Range
  watch: Watch
  /** Where the events come from when there are more than a sample holds, if not from the node. */
  gateway?: (filter: Filter) => AsyncIterable<Pick<Page, 'events'>>
  /** A Transfer in neither layout, which does not name our address. */
  onUnreadable(event: EmittedEvent): void
}

/** Near the head this is usually all that there is, and one call is enough. */
const SAMPLE = 64
const BALANCE_OF = ['balance_of', 'balanceOf'].map(selectorOf)

export async function findIncoming(search: Search, contract: Felt): Promise<EmittedEvent[]> {
  const { node, range, watch, gateway } = search
  const { address } = watch

  function isIncoming(event: EmittedEvent): boolean {
    const incoming = incomingIn(event, event.transaction_hash, watch)
    if (!incoming && !readTransfer(event)) search.onUnreadable(event)
    return incoming !== undefined
  }

  // What comes is always sifted again, since Juno ignores the keys after an empty one.
  async function collect(filter: Filter, keep: (event: EmittedEvent) => boolean): Promise<EmittedEvent[]> {
    const kept: EmittedEvent[] = []
    for await (const { events } of gateway?.(filter) ?? pagesFrom(node, range, filter)) {
      for (const event of events) if (event.from_address === contract && keep(event)) kept.push(event)
    }
    return kept
  }

  /** Undefined when the node no longer has that state, or the contract was not there. */
  async function balanceAt(blockHash: Felt): Promise<bigint | undefined> {
    for (const selector of BALANCE_OF) {
      const request = {
        contract_address: onWire(contract),
        entry_point_selector: onWire(selector),
        calldata: [onWire(address)],
      }
      try {
        return readU256(await node.call('starknet_call', { request, block_id: blockIdOf(blockHash) }, z.array(FELT)))
      } catch (error) {
        if (!(error instanceof RpcRefusal)) throw error
      }
    }
    return undefined
  }

  async function explainsBalance(incoming: EmittedEvent[]): Promise<boolean> {
    const before = range.first.height === 0 ? 0n : await balanceAt(range.first.parentHash)
    const after = before === undefined ? undefined : await balanceAt(range.last.hash)
    if (before === undefined || after === undefined) return false
    const isOutgoing = ({ keys }: EmittedEvent): boolean => keys[1] === address && keys[2] !== address
    const outgoing = await collect({ contract, sender: address }, isOutgoing)
    return before + sum(incoming) - sum(outgoing) === after
  }

  const sample: EmittedEvent[] = []
  for await (const { events, isLast } of pagesFrom(node, range, { contract }, SAMPLE)) {
    sample.push(...events)
    if (isLast) return sample.filter((event) => event.from_address === contract && isIncoming(event))
    if (sample.length >= SAMPLE) break
  }
  if (sample.length > 0 && sample.every(isKeyed)) {
    const incoming = await collect({ contract, receiver: address }, isIncoming)
    if (await explainsBalance(incoming)) return incoming
  }
  return collect({ contract }, isIncoming)
}

const sum = (events: EmittedEvent[]): bigint =>
  events.reduce((total, event) => total + (readTransfer(event)?.planck ?? 0n), 0n)
