import { hexToString, stringToHex } from '@polkadot/util'
import type { Runtime } from '@subsquid/substrate-runtime'
import type { AccountId } from '../support/account'

/** A call or an event as the SCALE codec has it: the pallet, then the variant with its fields. */
export interface PalletItem {
  __kind: string
  value: { __kind: string } & Record<string, unknown>
}

export type Call = PalletItem

/** `Pallet.name`. */
export function nameOf(item: PalletItem): string {
  return `${item.__kind}.${item.value.__kind}`
}

/** Builds a call from its arguments in order. Their names change between runtimes, and their order does not. */
export function call(runtime: Runtime, name: string, ...args: unknown[]): Call {
  const { fields } = runtime.calls.get(name)
  if (fields.length !== args.length) throw new Error(`${name} takes ${fields.length} arguments in this runtime`)
  return runtime.toDecodedCall({ name, args: Object.fromEntries(fields.map((field, i) => [field.name, args[i]])) })
}

/** An account as the argument at `position` of a call, where some runtimes want a `MultiAddress` and some do not. */
export function accountArg(runtime: Runtime, name: string, position: number, account: AccountId): unknown {
  const types = runtime.description.types
  let type = types[runtime.calls.get(name).fields[position]?.type ?? -1]
  if (type && !('variants' in type) && 'type' in type) type = types[type.type]
  return type && 'variants' in type ? { __kind: 'Id', value: account } : account
}

export function remarkCall(runtime: Runtime, text: string): Call {
  return call(runtime, 'System.remark', stringToHex(text))
}

/** A transfer that cannot take the sender below the existential deposit. */
export function transferCall(runtime: Runtime, to: AccountId, amount: bigint): Call {
  const name = 'Balances.transfer_keep_alive'
  return call(runtime, name, accountArg(runtime, name, 0, to), amount)
}

/** Without `force_batch`, an item that fails stops those after it. */
export function runsEveryItem(runtime: Runtime): boolean {
  return runtime.hasCall('Utility.force_batch')
}

/** Runs each list of calls whole or not at all. */
export function isolatedBatch(runtime: Runtime, items: Call[][]): Call {
  const outer = runsEveryItem(runtime) ? 'Utility.force_batch' : 'Utility.batch'
  return call(
    runtime,
    outer,
    items.map((calls) => call(runtime, 'Utility.batch_all', calls)),
  )
}

/** The lists of calls in an `isolatedBatch`, or undefined for any other call. */
export function isolatedItems(outer: Call): Call[][] | undefined {
  if (!['Utility.force_batch', 'Utility.batch'].includes(nameOf(outer))) return undefined
  const items = outer.value.calls as Call[]
  const isolated = items.every((item) => nameOf(item) === 'Utility.batch_all')
  return isolated ? items.map((item) => item.value.calls as Call[]) : undefined
}

/** The text of the remark in which a list of calls ends, if it ends in one. */
export function closingRemark(calls: Call[]): string | undefined {
  const last = calls.at(-1)
  return last && nameOf(last) === 'System.remark' ? hexToString(last.value.remark as string) : undefined
}
