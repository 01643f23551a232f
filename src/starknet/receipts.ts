// An event does not say whether it is a fee, nor where it stands among other contracts'. Its receipt and block do.
import { LinkFailure } from '../chain/rpc-pool/link'
import type { Felt } from '../support/felt'
import { paymentsIn, type Watch } from './erc20'
import { type StarknetNode, withoutBody } from './node'
import { type EmittedEvent, onWire, RECEIPT, type Receipt } from './shapes'
import type { StarknetTransfer } from './types'

/** The node does not have a block or a transaction that was named to it a moment ago. */
export class OtherFork extends LinkFailure {
  constructor(height: number) {
    super(`has another block ${height} than the one being read, as after a reorg`, 'lagging')
  }
}

/** Transfers are numbered in every contract, so that an id does not depend on the tokens that its reader watches. */
function withAllContracts({ address, contracts, dropped = [] }: Watch, { events }: Receipt): Watch {
  const others = events.map(({ from_address }) => from_address).filter((contract) => !contracts.includes(contract))
  return { address, contracts: [...contracts, ...others], dropped: [...dropped, ...others] }
}

/** The payments of the transactions that these events are in, in chain order. One call a block, and one a transaction. */
export async function transfersOf(
  node: StarknetNode,
  events: EmittedEvent[],
  watches: Watch[],
): Promise<StarknetTransfer[]> {
  const blocks = new Map<Felt, { height: number; wanted: Set<Felt> }>()
  for (const { block_hash, block_number, transaction_hash } of events.toSorted(
    (a, b) => a.block_number - b.block_number,
  )) {
    const entry = blocks.get(block_hash) ?? { height: block_number, wanted: new Set() }
    blocks.set(block_hash, entry)
    entry.wanted.add(transaction_hash)
  }

  const transfers: StarknetTransfer[] = []
  for (const [hash, { height, wanted }] of blocks) {
    const found = await node.block(height)
    const hashes = found?.transactions.filter((each) => wanted.has(each)) ?? []
    if (found?.hash !== hash || hashes.length !== wanted.size) throw new OtherFork(height)
    const block = withoutBody(found)
    for (const transactionHash of hashes) {
      const params = { transaction_hash: onWire(transactionHash) }
      const receipt = await node.call('starknet_getTransactionReceipt', params, RECEIPT)
      if (receipt.block_hash !== hash || receipt.transaction_hash !== transactionHash) throw new OtherFork(height)
      paymentsIn(receipt, ...watches.map((watch) => withAllContracts(watch, receipt))).forEach((payment, n) => {
        if (watches.some(({ address, contracts }) => address === payment.to && contracts.includes(payment.contract))) {
          transfers.push({ id: `${transactionHash}-${n}`, block, transactionHash, ...payment })
        }
      })
    }
  }
  return transfers
}
