import { createKeyDerived, createKeyMulti } from '@polkadot/util-crypto'
import type { AccountId } from '../../support/account'
import { blake2, fromHex, toHex } from '../bytes'
import { assetCalls } from './assets'
import { balanceCalls, reserve } from './balances'
import { hostCalls } from './domains'
import { ensure, ensureRoot, type Execution, type Handler, lookUp, type Origin, refuse, signerOf } from './execution'
import { poolCalls } from './pools'
import { type Call, nameOf } from './schema'
import { vestingCalls } from './vesting'
import { addWeights, weigh } from './weights'

interface ProxyDefinition {
  delegate: AccountId
  proxyType: { __kind: string }
  delay: number
}
type Proxies = [definitions: ProxyDefinition[], deposit: bigint]

/** Runs a call. If it is refused, leaves no trace of it and returns the error's name. */
export function dispatch(run: Execution, origin: Origin, call: Call): string | undefined {
  return run.attempt(() => {
    const handler = HANDLERS[nameOf(call)]
    // A call that the sandbox does not model is refused as a runtime refuses one it has switched off.
    ensure(handler !== undefined && origin.allows?.(call) !== false, 'System.CallFiltered')
    ensure(!origin.signer || !run.get<string[]>('filtered')?.includes(nameOf(call)), 'System.CallFiltered')
    handler(run, origin, call.value)
  })
}

function dispatchOrRefuse(run: Execution, origin: Origin, call: Call): void {
  const error = dispatch(run, origin, call)
  if (error) refuse(error)
}

/** For the wrappers that succeed whatever happens inside, and tell only in an event. They refund no weight. */
function dispatchToResult(run: Execution, origin: Origin, call: Call): unknown {
  const { unusedWeight } = run
  const error = dispatch(run, origin, call)
  run.unusedWeight = unusedWeight
  return error ? { __kind: 'Err', value: run.schema.error(error) } : { __kind: 'Ok' }
}

function checkBatch(run: Execution, calls: Call[]): void {
  ensure(calls.length <= run.schema.constant('Utility.batched_calls_limit'), 'Utility.TooManyCalls')
}

/** Runs one item of a batch that stops at a failure. */
function dispatchItem(run: Execution, origin: Origin, calls: Call[], index: number): string | undefined {
  const error = dispatch(run, origin, calls[index]!)
  if (error)
    run.unusedWeight = calls
      .slice(index + 1)
      .map(weigh)
      .reduce(addWeights, run.unusedWeight)
  return error
}

function ensureSudo(run: Execution, origin: Origin): void {
  ensure(signerOf(origin) === run.get('Sudo.Key'), 'Sudo.RequireSudo')
}

function proxyAllows(type: string, call: Call): boolean {
  if (type === 'Any') return true
  if (type === 'NonTransfer')
    return (
      !['Balances', 'Assets', 'AssetConversion'].includes(call.__kind) && nameOf(call) !== 'Vesting.vested_transfer'
    )
  if (type === 'DomainRegistrar') {
    return nameOf(call) === 'Sudo.sudo' && nameOf(call.value.call) === 'Domains.force_register_domain'
  }
  return call.__kind === 'Utility'
}

export function proxiesOf(run: Execution, real: AccountId): Proxies {
  return run.get<Proxies>(`Proxy.Proxies:${real}`) ?? [[], 0n]
}

const sudo: Handler = (run, origin, { call }) => {
  ensureSudo(run, origin)
  run.emit('Sudo.Sudid', { sudoResult: dispatchToResult(run, {}, call) })
}

const HANDLERS: Record<string, Handler> = {
  ...balanceCalls,
  ...assetCalls,
  ...poolCalls,
  ...vestingCalls,
  ...hostCalls,

  'System.remark'() {},

  'System.remark_with_event'(run, origin, { remark }) {
    run.emit('System.Remarked', { sender: signerOf(origin), hash: blake2(fromHex(remark)) })
  },

  'Utility.batch'(run, origin, { calls }) {
    checkBatch(run, calls)
    for (const index of calls.keys()) {
      const error = dispatchItem(run, origin, calls, index)
      if (error) return run.emit('Utility.BatchInterrupted', { index, error: run.schema.error(error) })
      run.emit('Utility.ItemCompleted')
    }
    run.emit('Utility.BatchCompleted')
  },

  'Utility.batch_all'(run, origin, { calls }) {
    checkBatch(run, calls)
    // The pallet forbids a batch_all anywhere inside another, except to root.
    const allows = (call: Call): boolean => nameOf(call) !== 'Utility.batch_all' && origin.allows?.(call) !== false
    for (const index of calls.keys()) {
      const error = dispatchItem(run, origin.signer ? { ...origin, allows } : origin, calls, index)
      if (error) refuse(error)
      run.emit('Utility.ItemCompleted')
    }
    run.emit('Utility.BatchCompleted')
  },

  'Utility.force_batch'(run, origin, { calls }) {
    checkBatch(run, calls)
    let failed = false
    for (const call of calls) {
      const error = dispatch(run, origin, call)
      if (error) run.emit('Utility.ItemFailed', { error: run.schema.error(error) })
      else run.emit('Utility.ItemCompleted')
      failed ||= error !== undefined
    }
    run.emit(failed ? 'Utility.BatchCompletedWithErrors' : 'Utility.BatchCompleted')
  },

  'Utility.as_derivative'(run, origin, { index, call }) {
    dispatchOrRefuse(run, { ...origin, signer: toHex(createKeyDerived(signerOf(origin), index)) }, call)
  },

  'Utility.dispatch_as'(run, origin, { asOrigin, call }) {
    ensureRoot(origin)
    ensure(asOrigin.__kind === 'system' && asOrigin.value.__kind !== 'None', 'BadOrigin')
    run.emit('Utility.DispatchedAs', { result: dispatchToResult(run, { signer: asOrigin.value.value }, call) })
  },

  'Proxy.proxy'(run, origin, { real, forceProxyType, call }) {
    const [who, signer] = [signerOf(origin), lookUp(real)]
    const found = proxiesOf(run, signer)[0].find(
      ({ delegate, proxyType }) => delegate === who && (!forceProxyType || forceProxyType.__kind === proxyType.__kind),
    )
    ensure(found !== undefined, 'Proxy.NotProxy')
    ensure(found.delay === 0, 'Proxy.Unannounced')
    const allows = (inner: Call): boolean => proxyAllows(found.proxyType.__kind, inner)
    run.emit('Proxy.ProxyExecuted', { result: dispatchToResult(run, { signer, allows }, call) })
  },

  'Proxy.add_proxy'(run, origin, { delegate: address, proxyType, delay }) {
    const [delegator, delegate] = [signerOf(origin), lookUp(address)]
    const [proxies, held] = proxiesOf(run, delegator)
    ensure(delegator !== delegate, 'Proxy.NoSelfProxy')
    const known = proxies.some((each) => each.delegate === delegate && each.proxyType.__kind === proxyType.__kind)
    ensure(!known, 'Proxy.Duplicate')
    const factor: bigint = run.schema.constant('Proxy.ProxyDepositFactor')
    const deposit = factor * BigInt(proxies.length + 1) + run.schema.constant('Proxy.ProxyDepositBase')
    reserve(run, delegator, deposit - held)
    run.set(`Proxy.Proxies:${delegator}`, [[...proxies, { delegate, proxyType, delay }], deposit])
    run.emit('Proxy.ProxyAdded', { delegator, delegatee: delegate, proxyType, delay })
  },

  'Multisig.as_multi_threshold_1'(run, origin, { otherSignatories, call }) {
    const who = signerOf(origin)
    const others: AccountId[] = otherSignatories
    ensure(others.length > 0, 'Multisig.TooFewSignatories')
    ensure(
      others.every((each, i) => i === 0 || others[i - 1]! < each),
      'Multisig.SignatoriesOutOfOrder',
    )
    ensure(!others.includes(who), 'Multisig.SenderInSignatories')
    const multisig = toHex(createKeyMulti([who, ...others], 1))
    dispatchOrRefuse(run, { signer: multisig }, call)
    if (!run.schema.assetHub) return
    run.emit('Multisig.MultisigExecuted', {
      approving: who,
      timepoint: { height: run.height, index: run.extrinsicIndex },
      multisig,
      callHash: blake2(run.schema.codec.encodeCall(call)),
      result: { __kind: 'Ok' },
    })
  },

  'Sudo.sudo': sudo,
  'Sudo.sudo_unchecked_weight': sudo,

  'Sudo.sudo_as'(run, origin, { who, call }) {
    ensureSudo(run, origin)
    run.emit('Sudo.SudoAsDone', { sudoResult: dispatchToResult(run, { signer: lookUp(who) }, call) })
  },

  'Sudo.set_key'(run, origin, args) {
    ensureSudo(run, origin)
    run.emit('Sudo.KeyChanged', { oldSudoer: origin.signer })
    run.set('Sudo.Key', lookUp(args.new))
  },
}
