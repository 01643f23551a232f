import { readAccount } from '../chain/balance'
import type { Chain } from '../chain/chain'
import type { KeyAt } from '../invoices/identity/keeper'
import type { Item } from '../settlement/packing'
import { createPayerLane } from '../settlement/payer-lane'
import type { Sender } from '../settlement/sender'
import type { Watch } from '../settlement/watch'

interface Options {
  chain: Chain
  watch: Watch
  payer: Sender
  /** Gives the store's claim, if the nonce alone shows it to be due. */
  keepClaim(at: KeyAt): Promise<Item[]>
}

/**
 * The step for the store's claim while the index is behind. A key that has signed nothing since the store last looked has
 * made no claim either. So a new shop claims while it catches up, and a shop that re-indexes goes on making invoices.
 */
export function createEarlyClaim({ chain, watch, payer, keepClaim }: Options): () => Promise<void> {
  let at: KeyAt | undefined
  return async () => {
    const head = watch.head()
    if (!head) return
    if (at?.state.block.hash !== head.hash) {
      const state = await chain.stateAt(head)
      at = { state, time: head.time, nonce: (await readAccount(state, payer.account)).nonce, isIndexed: false }
    }
    const items = await keepClaim(at)
    if (items.length === 0) return
    const due = { items, noteWaits: async () => {} }
    await createPayerLane(payer, [async () => due]).run(await watch.checkpointAt(head))
  }
}
