// Money that moves, in any token, as events tell it.
import type { AccountId } from '../../support/account'
import { FatalError } from '../../support/errors'
import type { Block, Event } from '../fields'
import { decodeBalancesTransfer, fieldsOf } from './decode'

/** Money that left an account, reached one, or both. */
export interface Movement {
  /** The event's. */
  id: string
  index: number
  /** Undefined for the chain's own token. */
  assetId?: number
  from?: AccountId
  to?: AccountId
  amount: bigint
  /** It arrived in reserve, or may have. */
  reserved?: boolean
}

export interface TransferEvent extends Movement {
  from: AccountId
  to: AccountId
}

export const TRANSFER_EVENTS = ['Balances.Transfer', 'Assets.Transferred']
/** Money with no sender: from another chain, a swap, the issuer or a reward, and the return of a fee. */
const DEPOSIT_EVENTS = ['Balances.Deposit', 'Balances.Minted', 'Assets.Deposited', 'Assets.Issued']
/** What is left below the existential deposit is destroyed. */
export const DUST_EVENT = 'Balances.DustLost'
/** How a signer is charged, in the chain's own token and in an asset. */
export const FEE_WITHDRAWALS = ['Balances.Withdraw', 'Assets.Withdrawn']
/** Money with no receiver: fees, and what goes to another chain or into a swap. */
const WITHDRAWAL_EVENTS = [...FEE_WITHDRAWALS, 'Balances.Burned', DUST_EVENT, 'Balances.Slashed', 'Assets.Burned']
/** A deposit that changes hands, as when a stranger makes the treasury the owner of an asset. */
const RESERVE_EVENTS = ['Balances.ReserveRepatriated', 'Balances.TransferOnHold', 'Balances.TransferAndHold']
/** The movements that no transfer call makes, and so need no extrinsic to be read. */
export const OTHER_MOVEMENTS = [...DEPOSIT_EVENTS, ...WITHDRAWAL_EVENTS, ...RESERVE_EVENTS]
/** Follows the deposit of a swap's proceeds, and names whose swap it was. */
export const SWAP_EVENT = 'AssetConversion.SwapExecuted'
/** Follows the transfer of money that its receiver cannot spend. */
export const LOCK_EVENT = 'Vesting.VestingUpdated'

const MOVEMENT_EVENTS: ReadonlySet<string> = new Set([...TRANSFER_EVENTS, ...OTHER_MOVEMENTS])

export const isMovement = (name: string): boolean => MOVEMENT_EVENTS.has(name)

/** Whether an event has `account` among its fields: a cheap look, made before any decoding. */
export function names(account: AccountId, { args }: { args: unknown }): boolean {
  return Object.values(args ?? {}).includes(account)
}

/** Whether the event after this one, in its extrinsic, has that name and begins with `account`. */
export function isFollowedBy(name: string, account: AccountId | undefined, event: Event, { events }: Block): boolean {
  const next = events[events.indexOf(event) + 1]
  return next?.name === name && next.extrinsicIndex === event.extrinsicIndex && fieldsOf(next)[0] === account
}

/** Reads an event of which `isMovement` holds. Its fields are an asset's id, if any, the accounts and the amount. */
export function decodeMovement(event: Event): Movement {
  const { id, index, name, block } = event
  if (name === 'Balances.Transfer') return { id, index, ...decodeBalancesTransfer(event) }
  const all = fieldsOf(event)
  // Those of a reserve also have a reason or a status.
  const ofReserve = RESERVE_EVENTS.includes(name)
  const fields = all.filter((field) => !ofReserve || typeof field !== 'object')
  const assetId = name.startsWith('Assets.') ? Number(fields.shift()) : undefined
  const amount = String(fields.pop())
  const accounts = fields as AccountId[]
  const sides = ofReserve || TRANSFER_EVENTS.includes(name) ? 2 : 1
  if (!/^\d+$/.test(amount) || accounts.length !== sides || accounts.some((each) => typeof each !== 'string')) {
    throw new FatalError(
      `${name} has a shape that this version cannot read, in block ${block.height}. ` +
        'Indexing stops so that no payment is skipped. Upgrade seller-squid.',
    )
  }
  const [first, second] = accounts
  const parties =
    sides === 2 ? { from: first, to: second } : DEPOSIT_EVENTS.includes(name) ? { to: first } : { from: first }
  const isFree = (all.at(-1) as { __kind?: string }).__kind === 'Free'
  return { id, index, assetId, ...parties, amount: BigInt(amount), reserved: ofReserve && !isFree }
}

export const decodeTransfer = (event: Event): TransferEvent => decodeMovement(event) as TransferEvent
