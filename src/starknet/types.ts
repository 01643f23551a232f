import type { Felt } from '../support/felt'
import type { Watch } from './erc20'

/** What a contract says that its decimals are, or why it does not. */
export type Decimals = number | 'NoContract' | 'NoToken'

export interface StarknetBlock {
  height: number
  hash: Felt
  /** Epoch milliseconds. */
  time: number
}

/** An ERC-20 transfer to a watched address, of a watched contract, in a transaction that succeeded. It is not a fee. */
export interface StarknetTransfer {
  /** `HASH-N`: the Nth transfer to us in its transaction, in any token, from 0. It stays the same when a reorg moves the transaction. */
  id: string
  block: StarknetBlock
  transactionHash: Felt
  contract: Felt
  from: Felt
  to: Felt
  planck: bigint
}

export interface StarknetReading {
  transfers: StarknetTransfer[]
  /** The hash of the block before the first. A second question about it might go to a node on another fork. */
  parentHash: Felt
  last: StarknetBlock
}

/** The transfers to the merchant. Every method rejects within a bounded time when it cannot get a true answer. */
export interface StarknetSource {
  /** Such as `SN_MAIN`. Every node has been checked to serve this chain. */
  chainId(): Promise<string>
  /** The newest block that is accepted on L2, and the height of the last that is accepted on L1, or -1. */
  heads(): Promise<{ latest: StarknetBlock; l1Height: number }>
  /** Undefined when the chain has no block at that height just now. */
  blockAt(height: number): Promise<StarknetBlock | undefined>
  decimalsOf(contract: Felt): Promise<Decimals>
  /** Of a contract that is there. Undefined when it does not say. */
  symbolOf(contract: Felt): Promise<string | undefined>
  /**
   * Reads from `from` to at most `to`, as far as is one bounded piece of work. The transfers are in chain order, and are
   * all that the chain ending in `last` has in that range. A reorg during the reading rejects. Without `watches`,
   * the address and the tokens are those of the settings.
   */
  read(from: number, to: number, watches?: Watch[]): Promise<StarknetReading>
  close(): void
}
