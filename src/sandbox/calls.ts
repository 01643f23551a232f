import { accountOf, textToHex, toHex } from './bytes'
import { locationOf, type Token } from './locations'
import type { Call } from './runtime/schema'

type Bytes = string | Uint8Array

const bytes = (value: Bytes): string => (typeof value === 'string' ? textToHex(value) : toHex(value))
const address = (account: string): unknown => ({ __kind: 'Id', value: accountOf(account) })
const registration = (name: Bytes, expiresIn = 2_628_000): object => ({
  fullDomain: bytes(name),
  content: { __kind: 'None' },
  expiresIn,
})

/** Any call, with its arguments in camel case as the Subsquid codec holds them. */
function call(name: string, args: object = {}): Call {
  const [pallet = '', method = ''] = name.split('.')
  return { __kind: pallet, value: { __kind: method, ...args } }
}

/** Builds calls for `chain.submit`. A string is text; pass a `Uint8Array` for other bytes. */
export const calls = {
  call,
  remark: (remark: Bytes): Call => call('System.remark', { remark: bytes(remark) }),
  remarkWithEvent: (remark: Bytes): Call => call('System.remark_with_event', { remark: bytes(remark) }),
  transfer: (to: string, value: bigint, method = 'transfer_keep_alive'): Call =>
    call(`Balances.${method}`, { dest: address(to), value }),
  transferAll: (to: string, keepAlive = false): Call => call('Balances.transfer_all', { dest: address(to), keepAlive }),
  batch: (items: Call[]): Call => call('Utility.batch', { calls: items }),
  batchAll: (items: Call[]): Call => call('Utility.batch_all', { calls: items }),
  forceBatch: (items: Call[]): Call => call('Utility.force_batch', { calls: items }),
  purchase: (treasury: string, amount: bigint, remark: Bytes): Call =>
    calls.batchAll([calls.transfer(treasury, amount), calls.remark(remark)]),
  assetTransfer: (id: number, to: string, amount: bigint, method = 'transfer_keep_alive'): Call =>
    call(`Assets.${method}`, { id, target: address(to), amount }),
  assetTransferAll: (id: number, to: string, keepAlive = false): Call =>
    call('Assets.transfer_all', { id, dest: address(to), keepAlive }),
  assetPurchase: (id: number, treasury: string, amount: bigint, remark: Bytes): Call =>
    calls.batchAll([calls.assetTransfer(id, treasury, amount), calls.remark(remark)]),
  /** This and the next four are for the asset's owner. */
  mint: (id: number, to: string, amount: bigint): Call => call('Assets.mint', { id, beneficiary: address(to), amount }),
  burn: (id: number, who: string, amount: bigint): Call => call('Assets.burn', { id, who: address(who), amount }),
  freeze: (id: number, who?: string): Call =>
    who ? call('Assets.freeze', { id, who: address(who) }) : call('Assets.freeze_asset', { id }),
  thaw: (id: number, who?: string): Call =>
    who ? call('Assets.thaw', { id, who: address(who) }) : call('Assets.thaw_asset', { id }),
  block: (id: number, who: string): Call => call('Assets.block', { id, who: address(who) }),
  /** Sells `amountIn` of the first token in `path` for the last, which goes to `to`. */
  swap: (path: Token[], amountIn: bigint, to: string, { atLeast = 1n, keepAlive = true } = {}): Call =>
    call('AssetConversion.swap_exact_tokens_for_tokens', {
      path: path.map(locationOf),
      amountIn,
      amountOutMin: atLeast,
      sendTo: accountOf(to),
      keepAlive,
    }),
  /** Unless told otherwise, it begins to unlock in a block that never comes. */
  vestedTransfer: (to: string, locked: bigint, { perBlock = 1n, startingBlock = 4_000_000_000 } = {}): Call =>
    call('Vesting.vested_transfer', { target: address(to), schedule: { locked, perBlock, startingBlock } }),
  asDerivative: (index: number, inner: Call): Call => call('Utility.as_derivative', { index, call: inner }),
  dispatchAs: (account: string, inner: Call): Call =>
    call('Utility.dispatch_as', {
      asOrigin: { __kind: 'system', value: { __kind: 'Signed', value: accountOf(account) } },
      call: inner,
    }),
  proxy: (real: string, inner: Call): Call => call('Proxy.proxy', { real: address(real), call: inner }),
  asMulti: (others: string[], inner: Call): Call =>
    call('Multisig.as_multi_threshold_1', { otherSignatories: others.map(accountOf).sort(), call: inner }),
  sudo: (inner: Call): Call => call('Sudo.sudo', { call: inner }),
  /** Pays `member` what `seedPayout` set aside, from someone else's balance. */
  claimPayout: (member: string): Call => call('NominationPools.claim_payout_other', { other: accountOf(member) }),
  registerDomain: (owner: string, name: Bytes, expiresIn?: number): Call =>
    call('Domains.register_domain', { altRecipient: address(owner), ...registration(name, expiresIn) }),
  forceRegisterDomain: (owner: string, name: Bytes, expiresIn?: number): Call =>
    call('Domains.force_register_domain', { target: address(owner), ...registration(name, expiresIn) }),
  generateEnergy: (target: string, burnAmount: bigint): Call =>
    call('Energy.generate_energy', { target: address(target), burnAmount }),
}
