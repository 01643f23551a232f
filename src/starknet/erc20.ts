// Reads ERC-20 events and receipts. Pure.
import { keccakAsHex } from '@polkadot/util-crypto'
import type { Felt } from '../support/felt'
import type { Event, Receipt } from './shapes'

export interface Transfer {
  contract: Felt
  from: Felt
  to: Felt
  planck: bigint
}

/** The address that is paid, and the contracts that it is paid in. */
export interface Watch {
  address: Felt
  contracts: Felt[]
  /** Those that are not in the settings, whose unreadable events are passed over. */
  dropped?: Felt[]
}

/** A `Transfer` that names our address and has neither layout. Reading on could lose a payment. */
export class UnreadableEvent extends Error {}

/** What stands for an event's or a function's name: the low 250 bits of its Keccak hash. */
export function selectorOf(name: string): Felt {
  return `0x${BigInt.asUintN(250, BigInt(keccakAsHex(name, 256, true)))
    .toString(16)
    .padStart(64, '0')}`
}

export const TRANSFER = selectorOf('Transfer')

/** Two words of 128 bits, the low one first. */
export function readU256(words: Felt[]): bigint | undefined {
  const [low, high] = words.map(BigInt)
  if (words.length !== 2 || low === undefined || high === undefined || (low | high) >> 128n) return undefined
  return (high << 128n) | low
}

/** Either layout: sender and receiver are keys, or else the first two words of data. Undefined for anything else. */
export function readTransfer({ from_address: contract, keys, data }: Event): Transfer | undefined {
  if (keys[0] !== TRANSFER || (keys.length !== 1 && keys.length !== 3)) return undefined
  const [, from, to, ...amount] = [...keys, ...data]
  const planck = readU256(amount)
  return from && to && planck !== undefined ? { contract, from, to, planck } : undefined
}

export const isKeyed = (event: Event): boolean => event.keys.length === 3 && readTransfer(event) !== undefined

/** The transfer, if the event brings us money from somebody else. It may yet be a fee. */
export function incomingIn(event: Event, transactionHash: Felt, watch: Watch): Transfer | undefined {
  const { address, contracts, dropped } = watch
  const { from_address: contract, keys, data } = event
  if (keys[0] !== TRANSFER || !contracts.includes(contract)) return undefined
  const transfer = readTransfer(event)
  if (!transfer && [...keys, ...data].includes(address) && !dropped?.includes(contract)) {
    throw new UnreadableEvent(
      `Starknet transaction ${transactionHash} has a Transfer that names STARKNET_ADDRESS and cannot be read ` +
        `(${keys.length} keys, ${data.length} data words). To read on, take ${contract} out of STARKNET_TOKENS.`,
    )
  }
  return transfer?.to === address && transfer.from !== address && transfer.planck > 0n ? transfer : undefined
}

/** A transaction's fee is its last event. A message from Ethereum has paid there, and has none. */
function feeIn({ type, events, actual_fee }: Receipt): Transfer | undefined {
  const last = events.at(-1)
  const transfer = last && type !== 'L1_HANDLER' ? readTransfer(last) : undefined
  return transfer?.planck === BigInt(actual_fee.amount) ? transfer : undefined
}

/** What a transaction paid us, in the order of its events. */
export function paymentsIn(receipt: Receipt, ...watches: Watch[]): Transfer[] {
  if (receipt.execution_status !== 'SUCCEEDED') return []
  const events = feeIn(receipt) ? receipt.events.slice(0, -1) : receipt.events
  return events
    .flatMap((event) => watches.flatMap((watch) => incomingIn(event, receipt.transaction_hash, watch) ?? []))
    .filter(({ from }) => !watches.some(({ address }) => address === from))
}
