import type { Runtime } from '@subsquid/substrate-runtime'
import type { AccountId } from '../../support/account'
import { FatalError } from '../../support/errors'
import { calls, events } from '../../types'
import type { Event } from '../fields'

/** A call with its arguments as JSON, the form in which a gateway serves them. */
export interface CallData {
  name: string
  args: Record<string, unknown>
}

const { transfer } = events.balances
const REMARKS = [calls.system.remark.v9100, calls.system.remarkWithEvent.v9100]

/** Stops at a runtime in which a payment or its remark could pass unseen. */
export function assertReadable(runtime: Runtime, height: number): void {
  const block = { _runtime: runtime }
  const unreadable =
    transfer.v1002005.matches(block) || transfer.v9100.matches(block)
      ? REMARKS.find((call) => runtime.hasCall(call.name) && !call.matches(block))?.name
      : transfer.name
  if (!unreadable) return
  throw new FatalError(
    `${unreadable} has a shape that this version cannot read, in runtime ${runtime.specName} ${runtime.specVersion} ` +
      `(met at block ${height}). Indexing stops so that no payment is skipped. Upgrade seller-squid.`,
  )
}

export function decodeBalancesTransfer(event: Event): { from: AccountId; to: AccountId; amount: bigint } {
  const { from, to, amount } = transfer.v1002005.is(event)
    ? transfer.v1002005.decode(event)
    : named(transfer.v9100.decode(event))
  return { from: from as AccountId, to: to as AccountId, amount }
}

function named([from, to, amount]: [string, string, bigint]): { from: string; to: string; amount: bigint } {
  return { from, to, amount }
}

/** The bytes of a remark call; undefined for any other call. */
export function decodeRemark(runtime: Runtime, { name, args }: CallData): Uint8Array | undefined {
  const remark = REMARKS.find((call) => call.name === name)?.decode({ name, args, block: { _runtime: runtime } }).remark
  return remark === undefined ? undefined : Buffer.from(remark.slice(2), 'hex')
}

/** An event's fields in order. Old runtimes do not name them, and their order has never changed. */
export function fieldsOf({ block, name, args }: Event): unknown[] {
  const { fields } = block._runtime.events.get(name)
  if (fields[0]?.name === undefined) return fields.length > 1 ? args : [args]
  return fields.map((field) => args[field.name as string])
}

/** The account that an address names; undefined for one that needs a look-up, such as an index. */
export function accountOf(address: unknown): AccountId | undefined {
  const { __kind: kind, value } = (address ?? {}) as { __kind?: string; value?: unknown }
  const account = kind === 'Id' ? value : address
  return typeof account === 'string' ? (account as AccountId) : undefined
}
