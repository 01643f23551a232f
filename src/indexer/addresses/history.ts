import type { InvoiceRecord } from '../../remark/invoice-record'
import type { AccountId } from '../../support/account'
import type { Amount } from '../../support/token'

/** Where something happened on the seller chain. */
interface Place {
  /** An event's or a call's id. Ids sort in chain order, and hold the start of the block's hash. */
  id: string
  height: number
  /** The block's timestamp, in epoch milliseconds. */
  time: number
  extrinsicHash?: string
}

/** Why money can pay no invoice: its receiver cannot spend it, or a payer key sent it. */
export type Bar = 'Locked' | 'OwnKey'

/** Money in any token that reached a watched address. */
export interface Deposit extends Place {
  amount: Amount
  /** Undefined for money that has no sender, as from another chain. */
  from?: AccountId
  barred?: Bar
}

/** An invoice record, or dust that the chain burnt when an address was emptied. */
export interface Outflow extends Place {
  reason: InvoiceRecord['reason'] | 'burnt'
  /** What the event says was moved, which can be more than the call asked for. After a failure, what was tried. */
  amount: Amount
  to?: AccountId
  ref?: string
  /** The chain's error, if the item failed and nothing moved. */
  failure?: string
}

/** All that the index knows of one address, final or not. Each list is in chain order. */
export interface AddressHistory {
  deposits: Deposit[]
  outflows: Outflow[]
}

/** One consistent view of the index. */
export interface AddressIndex {
  /** Random, and new for each database. */
  id: string
  /** The last finalized block in it, and the newest block. */
  finalHeight: number
  topHeight: number
  /** The highest `afterHeight` of an address whose past is still being read again, or -1. */
  unreadUpTo(): Promise<number>
  /** The addresses with a deposit or an outflow above `height`, and those whose past has been read again since. */
  activeAbove(height: number): Promise<AccountId[]>
  /** Leaves out an address that is not watched yet, or whose past is still being read again. */
  histories(addresses: AccountId[]): Promise<Map<AccountId, AddressHistory>>
}

/** An address to watch for good. */
export interface Watched {
  address: AccountId
  /** Nothing in this block, or before it, matters. */
  afterHeight: number
}

export interface ListPage {
  watched: Watched[]
  cursor: string
  /** The list is not the one which the given cursor was of, and begins again from its first address. */
  restarted: boolean
  /** The `afterHeight` that a new address would get. */
  height: number
}

/** Where the addresses come from. It may fail, and may go back in time. */
export interface WatchList {
  /** Up to `limit` addresses that follow `cursor`, in the order in which they were stored, and the cursor after them. */
  read(cursor: string | undefined, limit: number): Promise<ListPage>
}
