import type { BlockFinder } from '../../chain/block-finder'
import { type Chain, type ChainState, type TimedBlock, unlessForgotten } from '../../chain/chain'
import type { Product } from '../products/product'
import type { Remark } from '../../remark/remark'
import { parseAccount } from '../../support/account'
import type { Entry } from '../entry'

export type Validate = (entry: Entry, order: { product: Product; remark: Remark }) => Promise<Entry>

interface Options {
  chain: Chain
  finder: BlockFinder
  /** The seller chain's symbol. */
  token: string
}

/** Applies a product's rules as of each payment's time, which the finalized `head` must have reached. */
export function createValidation({ chain, finder, token }: Options, head: TimedBlock): Validate {
  const states = new Map<string, Promise<ChainState>>()

  async function at(
    block: TimedBlock,
    atHead: boolean,
    ...[entry, { product, remark }]: Parameters<Validate>
  ): Promise<Entry> {
    const state = states.get(block.hash) ?? chain.stateAt(block)
    states.set(block.hash, state)
    const asset = entry.token.assetId === undefined ? undefined : entry.token.name
    const payment = { amount: entry.amount, inRightToken: remark.token === (asset ?? token) }
    const { price, error } = await product.appraise(
      { item: remark.item, target: parseAccount(remark.target), asset, payment },
      await state,
    )
    const validated = { height: block.height, time: block.time, atHead }
    return {
      ...entry,
      price,
      validated,
      ...(error ? { state: 'Declined', error: { status: error } } : { state: 'Accepted' }),
    }
  }

  return async (entry, order) => {
    const mapped = await finder.firstAtOrAfter(entry.paidAt, head)
    return (mapped && (await unlessForgotten(at(mapped, false, entry, order)))) ?? at(head, true, entry, order)
  }
}
