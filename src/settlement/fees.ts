import { type Call, isolatedBatch, remarkCall, transferCall } from '../chain/calls'
import type { Chain, ChainState } from '../chain/chain'
import type { Signer } from '../chain/signer'
import { weigh, type Weighed } from '../chain/weigh'

/** Nothing may refill the payer, so an item that spends its money must spare the fees of this many others. */
export const RESERVED_ITEMS = 100n

const TYPICAL_REMARKS = 'x'.repeat(400)
/** A node sees what it is asked to weigh, so that is signed with a nonce which the account will never reach. */
const UNREACHABLE_NONCE = 2 ** 32 - 1

export async function weighItems(chain: Chain, signer: Signer, state: ChainState, items: Call[][]): Promise<Weighed> {
  const context = { state, genesisHash: await chain.genesisHash(), nonce: UNREACHABLE_NONCE }
  return weigh(state, signer.sign(isolatedBatch(state.runtime, items), context).bytes)
}

/** A generous guess at the fee for one item. */
export async function guessItemFee(chain: Chain, signer: Signer, state: ChainState): Promise<bigint> {
  const sample = [transferCall(state.runtime, signer.account, 0n), remarkCall(state.runtime, TYPICAL_REMARKS)]
  return (await weighItems(chain, signer, state, [sample])).fee * 2n
}
