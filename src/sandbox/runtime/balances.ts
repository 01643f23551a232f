import type { AccountId } from '../../support/account'
import { type Hex, textToHex } from '../bytes'
import { ensure, ensureRoot, type Execution, type Handler, lookUp, signerOf } from './execution'

export interface Account {
  nonce: number
  free: bigint
  reserved: bigint
  /** The least that `free` and `reserved` may come to together. */
  frozen?: bigint
  /** How many assets it holds that keep it alive by themselves. */
  sufficients?: number
  /** How many assets it holds that need the existential deposit to stay. */
  consumers?: number
}

interface Lock {
  id: Hex
  amount: bigint
  reasons: { __kind: string }
}

export interface Payout {
  from: AccountId
  amount: bigint
}

export const NO_ACCOUNT: Account = { nonce: 0, free: 0n, reserved: 0n }

export function readAccount(run: Execution, who: AccountId): Account {
  return run.get<Account>(`System.Account:${who}`) ?? NO_ACCOUNT
}

export function writeAccount(run: Execution, who: AccountId, change: Partial<Account>): void {
  run.set(`System.Account:${who}`, { ...readAccount(run, who), ...change })
}

/** What can leave the account. Reserved funds count towards a lock, and either keeps the account from being reaped. */
export function spendable(run: Execution, who: AccountId, keepAlive: boolean): bigint {
  const { free, reserved, frozen = 0n, consumers } = readAccount(run, who)
  const deposit = keepAlive || reserved > 0n || frozen > 0n || consumers ? run.schema.existentialDeposit : 0n
  const floor = frozen - reserved > deposit ? frozen - reserved : deposit
  return free > floor ? free - floor : 0n
}

export function touchAccount(run: Execution, account: AccountId): void {
  if (run.get(`System.Account:${account}`)) return
  writeAccount(run, account, {})
  run.emit('System.NewAccount', { account })
}

export function addReference(run: Execution, who: AccountId, kind: 'sufficients' | 'consumers'): void {
  touchAccount(run, who)
  writeAccount(run, who, { [kind]: (readAccount(run, who)[kind] ?? 0) + 1 })
}

export function dropReference(run: Execution, who: AccountId, kind: 'sufficients' | 'consumers'): void {
  writeAccount(run, who, { [kind]: readAccount(run, who)[kind]! - 1 })
  const { free, reserved, sufficients } = readAccount(run, who)
  if (free + reserved === 0n && !sufficients) kill(run, who)
}

function kill(run: Execution, account: AccountId): void {
  run.set(`System.Account:${account}`, undefined)
  run.emit('System.KilledAccount', { account })
}

/** Locks overlap, so the largest is what is frozen. An amount of zero removes the lock of this name. */
export function setLock(run: Execution, who: AccountId, name: string, amount: bigint): void {
  const id = textToHex(name)
  const locks = (run.get<Lock[]>(`Balances.Locks:${who}`) ?? []).filter((lock) => lock.id !== id)
  if (amount > 0n) locks.push({ id, amount, reasons: { __kind: 'Misc' } })
  run.set(`Balances.Locks:${who}`, locks.length > 0 ? locks : undefined)
  const before = readAccount(run, who).frozen ?? 0n
  const frozen = locks.reduce((most, lock) => (lock.amount > most ? lock.amount : most), 0n)
  writeAccount(run, who, { frozen })
  if (frozen > before) run.emit('Balances.Locked', { who, amount: frozen - before })
  if (frozen < before) run.emit('Balances.Unlocked', { who, amount: before - frozen })
}

function credit(run: Execution, account: AccountId, amount: bigint): void {
  if (amount === 0n) return
  const { free, reserved } = readAccount(run, account)
  touchAccount(run, account)
  writeAccount(run, account, { free: free + amount })
  if (free + reserved === 0n) run.emit('Balances.Endowed', { account, freeBalance: amount })
}

/** Takes `amount`, reaping an account left below the existential deposit. Returns the dust lost. */
function debit(run: Execution, account: AccountId, amount: bigint): bigint {
  if (amount === 0n) return 0n
  const { free, reserved, sufficients } = readAccount(run, account)
  const left = free - amount
  if (left + reserved >= run.schema.existentialDeposit) {
    writeAccount(run, account, { free: left })
    return 0n
  }
  if (sufficients || run.get(`Energy.EnergyBalance:${account}`)) writeAccount(run, account, { free: 0n })
  else kill(run, account)
  return left
}

/** Half of a transfer, with no event of its own. */
export function give(run: Execution, who: AccountId, amount: bigint): void {
  ensure(readAccount(run, who).free + amount >= run.schema.existentialDeposit, 'Token.BelowMinimum')
  credit(run, who, amount)
}

/** The other half. */
export function take(run: Execution, account: AccountId, amount: bigint): void {
  ensure(amount <= spendable(run, account, false), 'Token.FundsUnavailable')
  const dust = debit(run, account, amount)
  if (dust) run.emit('Balances.DustLost', { account, amount: dust })
}

export function transfer(run: Execution, from: AccountId, to: AccountId, amount: bigint, keepAlive: boolean): void {
  const { oldBalances, existentialDeposit } = run.schema
  const source = readAccount(run, from)
  const target = readAccount(run, to)
  const left = source.free - amount
  if (oldBalances) {
    if (amount === 0n || from === to) return
    ensure(left >= 0n, 'Balances.InsufficientBalance')
    ensure(target.free + target.reserved + amount >= existentialDeposit, 'Balances.ExistentialDeposit')
    ensure(left >= (source.frozen ?? 0n), 'Balances.LiquidityRestrictions')
    ensure(!keepAlive || left + source.reserved >= existentialDeposit, 'Balances.KeepAlive')
  } else if (amount > 0n) {
    ensure(left >= 0n, 'Token.FundsUnavailable')
    ensure(amount <= spendable(run, from, false), 'Token.Frozen')
    ensure(!keepAlive || left >= existentialDeposit, 'Token.NotExpendable')
    ensure(target.free + amount >= existentialDeposit, 'Token.BelowMinimum')
  }
  if (from === to) return

  const dust = debit(run, from, amount)
  if (dust && !oldBalances) run.emit('Balances.DustLost', { account: from, amount: dust })
  credit(run, to, amount)
  if (dust && oldBalances) run.emit('Balances.DustLost', { account: from, amount: dust })
  run.emit('Balances.Transfer', { from, to, amount })
}

/** Burns from an account that must stay alive. */
export function withdraw(run: Execution, who: AccountId, amount: bigint): void {
  const left = readAccount(run, who).free - amount
  ensure(left >= 0n, 'Balances.InsufficientBalance')
  ensure(
    left >= run.schema.existentialDeposit,
    run.schema.oldBalances ? 'Balances.KeepAlive' : 'Balances.Expendability',
  )
  ensure(amount <= spendable(run, who, true), 'Balances.LiquidityRestrictions')
  writeAccount(run, who, { free: left })
  run.emit('Balances.Withdraw', { who, amount })
}

export function reserve(run: Execution, who: AccountId, amount: bigint): void {
  const { free, reserved } = readAccount(run, who)
  ensure(free >= amount, 'Balances.InsufficientBalance')
  writeAccount(run, who, { free: free - amount, reserved: reserved + amount })
  run.emit('Balances.Reserved', { who, amount })
}

const transferCall =
  (keepAlive: boolean): Handler =>
  (run, origin, { dest, value }) =>
    transfer(run, signerOf(origin), lookUp(dest), BigInt(value), keepAlive)

export const balanceCalls: Record<string, Handler> = {
  'Balances.transfer': transferCall(false),
  'Balances.transfer_allow_death': transferCall(false),
  'Balances.transfer_keep_alive': transferCall(true),

  'Balances.transfer_all'(run, origin, { dest, keepAlive }) {
    const from = signerOf(origin)
    transfer(run, from, lookUp(dest), spendable(run, from, keepAlive), keepAlive)
  },

  'Balances.force_transfer'(run, origin, { source, dest, value }) {
    ensureRoot(origin)
    transfer(run, lookUp(source), lookUp(dest), BigInt(value), false)
  },

  // Anyone may call it, and the money is the pool's: a Transfer event that the signer did not pay for.
  'NominationPools.claim_payout_other'(run, origin, { other }) {
    signerOf(origin)
    const payout = run.get<Payout>(`payout:${other}`)
    ensure(payout !== undefined, 'NominationPools.PoolMemberNotFound')
    run.set(`payout:${other}`, undefined)
    transfer(run, payout.from, other, payout.amount, true)
    run.emit('NominationPools.PaidOut', { member: other, poolId: 1, payout: payout.amount })
  },
}
