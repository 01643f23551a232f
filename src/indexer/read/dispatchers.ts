import { u8aToHex } from '@polkadot/util'
import { createKeyDerived, createKeyMulti } from '@polkadot/util-crypto'
import type { AccountId } from '../../support/account'
import { accountOf, type CallData } from './decode'

/** The account a call runs as; undefined for any other origin, and when it cannot be told. */
export type Origin = AccountId | undefined

type Args = CallData['args']

/** A call that dispatches one other call. */
export interface Wrapper {
  /**
   * The events of which it emits one last, each with the argument that holds the call it then ran, or null if it ran
   * none. A wrapper with no such event runs `call`, and fails when that fails.
   */
  endsWith?: Record<string, string | null>
  origin(args: Args, caller: Origin): Origin
}

export const DERIVATIVE = 'Utility.as_derivative'
export const BATCHES = ['Utility.batch', 'Utility.batch_all', 'Utility.force_batch']
export const BATCH_ENDS = ['Utility.BatchCompleted', 'Utility.BatchCompletedWithErrors', 'Utility.BatchInterrupted']
export const ITEM_ENDS = ['Utility.ItemCompleted', 'Utility.ItemFailed']

const TRANSFER_CALLS = [
  'Balances.transfer',
  'Balances.transfer_allow_death',
  'Balances.transfer_keep_alive',
  'Balances.transfer_all',
  'Balances.force_transfer',
  'Assets.transfer',
  'Assets.transfer_keep_alive',
  'Assets.transfer_all',
]

/** What a transfer call asks for. An account that needs a look-up is undefined, as is the amount of "all". */
export interface AskedTransfer {
  assetId: number | undefined
  to: AccountId | undefined
  amount: bigint | undefined
}

/** Undefined for any other call. */
export function transferOf({ name, args }: CallData): AskedTransfer | undefined {
  if (!TRANSFER_CALLS.includes(name)) return undefined
  const amount = args.value ?? args.amount
  return {
    assetId: name.startsWith('Assets.') ? Number(args.id) : undefined,
    to: accountOf(args.dest ?? args.target),
    amount: amount === undefined ? undefined : BigInt(amount as string),
  }
}

function multisig(others: unknown, caller: Origin, threshold: number): Origin {
  return caller && u8aToHex(createKeyMulti([caller, ...(others as AccountId[])], threshold))
}

function signedOrigin({ asOrigin }: Args): Origin {
  const { __kind: pallet, value } = asOrigin as { __kind: string; value?: { __kind?: string; value?: unknown } }
  return pallet === 'system' && value?.__kind === 'Signed' ? accountOf(value.value) : undefined
}

const root = (): Origin => undefined
const proxy: Wrapper = { endsWith: { 'Proxy.ProxyExecuted': 'call' }, origin: ({ real }) => accountOf(real) }
const sudo: Wrapper = { endsWith: { 'Sudo.Sudid': 'call' }, origin: root }
const dispatchAs: Wrapper = { endsWith: { 'Utility.DispatchedAs': 'call' }, origin: signedOrigin }

export const WRAPPERS: Record<string, Wrapper> = {
  'Proxy.proxy': proxy,
  'Proxy.proxy_announced': proxy,
  'RemoteProxyRelayChain.remote_proxy': proxy,
  'RemoteProxyRelayChain.remote_proxy_with_registered_proof': proxy,
  'Multisig.as_multi': {
    endsWith: { 'Multisig.MultisigExecuted': 'call', 'Multisig.NewMultisig': null, 'Multisig.MultisigApproval': null },
    origin: (args, caller) => multisig(args.otherSignatories, caller, Number(args.threshold)),
  },
  'Multisig.as_multi_threshold_1': { origin: (args, caller) => multisig(args.otherSignatories, caller, 1) },
  [DERIVATIVE]: {
    origin: ({ index }, caller) => caller && u8aToHex(createKeyDerived(caller, Number(index))),
  },
  'Utility.dispatch_as': dispatchAs,
  'Utility.dispatch_as_fallible': dispatchAs,
  'Utility.with_weight': { origin: root },
  'Utility.if_else': {
    endsWith: { 'Utility.IfElseMainSuccess': 'main', 'Utility.IfElseFallbackCalled': 'fallback' },
    origin: (_args, caller) => caller,
  },
  'Sudo.sudo': sudo,
  'Sudo.sudo_unchecked_weight': sudo,
  'Sudo.sudo_as': { endsWith: { 'Sudo.SudoAsDone': 'call' }, origin: ({ who }) => accountOf(who) },
  'Recovery.as_recovered': { origin: ({ account }) => accountOf(account) },
}

/** The events that say how an inner call ended. */
export const MARKERS: ReadonlySet<string> = new Set([
  ...BATCH_ENDS,
  ...ITEM_ENDS,
  ...Object.values(WRAPPERS).flatMap((wrapper) => Object.keys(wrapper.endsWith ?? {})),
])
