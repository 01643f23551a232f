import type { AccountId } from '../../support/account'
import { textToHex } from '../bytes'
import { addReference, dropReference, readAccount } from './balances'
import { ensure, type Execution, type Handler, lookUp, type Origin, refuse, signerOf } from './execution'

/** `Assets.Asset`, as the metadata shapes it. */
export interface Asset {
  owner: AccountId
  issuer: AccountId
  admin: AccountId
  freezer: AccountId
  supply: bigint
  deposit: bigint
  minBalance: bigint
  /** Whether holding it is enough for an account to exist. */
  isSufficient: boolean
  accounts: number
  sufficients: number
  approvals: number
  status: { __kind: 'Live' | 'Frozen' }
}

/** `Assets.Account`. A frozen one cannot send, and a blocked one cannot receive either. */
export interface Holding {
  balance: bigint
  status: { __kind: 'Liquid' | 'Frozen' | 'Blocked' }
  reason: { __kind: 'Sufficient' | 'Consumer' }
}

export interface AssetSpec {
  symbol: string
  decimals: number
  minBalance: bigint
  sufficient: boolean
  /** Also its issuer, admin and freezer. */
  owner: AccountId
}

export const holdingKey = (id: number, who: AccountId): string => `Assets.Account:${id}:${who}`

export function holdingOf(run: Execution, id: number, who: AccountId): Holding | undefined {
  return run.get<Holding>(holdingKey(id, who))
}

function assetOf(run: Execution, id: number): Asset {
  return run.get<Asset>(`Assets.Asset:${id}`) ?? refuse('Assets.Unknown')
}

function liveAsset(run: Execution, id: number): Asset {
  const asset = assetOf(run, id)
  ensure(asset.status.__kind === 'Live', 'Assets.AssetNotLive')
  return asset
}

export function changeAsset(run: Execution, id: number, change: Partial<Asset>): void {
  run.set(`Assets.Asset:${id}`, { ...assetOf(run, id), ...change })
}

export function createAsset(run: Execution, id: number, spec: AssetSpec): void {
  const { owner, minBalance, decimals } = spec
  ensure(!run.get(`Assets.Asset:${id}`), 'Assets.InUse')
  const team = { owner, issuer: owner, admin: owner, freezer: owner }
  const counts = { supply: 0n, deposit: 0n, accounts: 0, sufficients: 0, approvals: 0 }
  const asset: Asset = { ...team, ...counts, minBalance, isSufficient: spec.sufficient, status: { __kind: 'Live' } }
  const symbol = textToHex(spec.symbol)
  run.set(`Assets.Asset:${id}`, asset)
  run.set(`Assets.Metadata:${id}`, { deposit: 0n, name: symbol, symbol, decimals, isFrozen: false })
}

/** Changes a balance without a check, and with it the supply and the references. At zero the holding ends. */
export function addToHolding(run: Execution, id: number, who: AccountId, amount: bigint): void {
  const { supply, accounts, sufficients, isSufficient } = assetOf(run, id)
  const held = holdingOf(run, id, who)
  const balance = (held?.balance ?? 0n) + amount
  const opened = Number(balance > 0n) - Number(held !== undefined)
  const reference = isSufficient ? 'sufficients' : 'consumers'
  if (opened > 0) addReference(run, who, reference)
  if (opened < 0) dropReference(run, who, reference)
  const fresh = { status: { __kind: 'Liquid' }, reason: { __kind: isSufficient ? 'Sufficient' : 'Consumer' } }
  run.set(holdingKey(id, who), balance > 0n ? { ...(held ?? fresh), balance } : undefined)
  changeAsset(run, id, {
    supply: supply + amount,
    accounts: accounts + opened,
    sufficients: sufficients + (isSufficient ? opened : 0),
  })
}

export function setHoldingStatus(
  run: Execution,
  id: number,
  who: AccountId,
  status: Holding['status']['__kind'],
): void {
  const held = holdingOf(run, id, who) ?? refuse('Assets.NoAccount')
  run.set(holdingKey(id, who), { ...held, status: { __kind: status } })
}

/** What can leave a holding. Refuses where nothing can. */
function spendableAsset(run: Execution, id: number, who: AccountId, keepAlive: boolean): bigint {
  const { minBalance } = liveAsset(run, id)
  const { balance, status } = holdingOf(run, id, who) ?? refuse('Assets.NoAccount')
  ensure(status.__kind === 'Liquid', 'Assets.Frozen')
  if (!keepAlive) return balance
  return balance > minBalance ? balance - minBalance : 0n
}

/** What leaves when `amount` is asked for: a remainder below the minimum goes along. */
function debitOf(run: Execution, id: number, who: AccountId, amount: bigint, keepAlive: boolean): bigint {
  ensure(amount <= spendableAsset(run, id, who, keepAlive), 'Assets.BalanceLow')
  const { balance } = holdingOf(run, id, who)!
  return balance - amount < assetOf(run, id).minBalance ? balance : amount
}

function checkCredit(run: Execution, id: number, who: AccountId, amount: bigint): void {
  const { minBalance, isSufficient } = run.get<Asset>(`Assets.Asset:${id}`) ?? refuse('Token.UnknownAsset')
  const held = holdingOf(run, id, who)
  if (held) return ensure(held.status.__kind !== 'Blocked', 'Token.Blocked')
  const { free, reserved } = readAccount(run, who)
  ensure(amount >= minBalance, 'Token.BelowMinimum')
  ensure(isSufficient || free + reserved > 0n, 'Token.CannotCreate')
}

/** Takes from a holding, with no event. Returns how much, remainder included. */
export function takeAsset(run: Execution, id: number, who: AccountId, amount: bigint, keepAlive: boolean): bigint {
  const taken = debitOf(run, id, who, amount, keepAlive)
  addToHolding(run, id, who, -taken)
  return taken
}

/** Adds to a holding, with no event. */
export function giveAsset(run: Execution, id: number, who: AccountId, amount: bigint): void {
  checkCredit(run, id, who, amount)
  liveAsset(run, id)
  addToHolding(run, id, who, amount)
}

function transfer(run: Execution, id: number, from: AccountId, to: AccountId, asked: bigint, keepAlive: boolean): void {
  if (asked === 0n) return
  const amount = debitOf(run, id, from, asked, keepAlive)
  checkCredit(run, id, to, amount)
  if (from !== to) {
    addToHolding(run, id, to, amount)
    addToHolding(run, id, from, -amount)
  }
  run.emit('Assets.Transferred', { assetId: id, from, to, amount })
}

function ensureRole(run: Execution, origin: Origin, id: number, role: 'issuer' | 'admin' | 'freezer'): void {
  ensure(signerOf(origin) === assetOf(run, id)[role], 'Assets.NoPermission')
}

const transferCall =
  (keepAlive: boolean): Handler =>
  (run, origin, { id, target, amount }) =>
    transfer(run, Number(id), signerOf(origin), lookUp(target), BigInt(amount), keepAlive)

const statusCall =
  (role: 'admin' | 'freezer', status: Holding['status']['__kind'], event: string): Handler =>
  (run, origin, { id, who }) => {
    ensureRole(run, origin, id, role)
    setHoldingStatus(run, id, lookUp(who), status)
    run.emit(event, { assetId: id, who: lookUp(who) })
  }

export const assetCalls: Record<string, Handler> = {
  'Assets.transfer': transferCall(false),
  'Assets.transfer_keep_alive': transferCall(true),

  // It takes another path than `transfer`: other errors, the sender's side first, and an event even for nothing.
  'Assets.transfer_all'(run, origin, { id, dest, keepAlive }) {
    const [from, to] = [signerOf(origin), lookUp(dest)]
    const amount = reducibleAsset(run, id, from, keepAlive)
    ensure(run.get<Asset>(`Assets.Asset:${id}`)?.status.__kind !== 'Frozen', 'Token.Frozen')
    checkCredit(run, id, to, amount)
    if (from === to) return
    addToHolding(run, id, from, -amount)
    addToHolding(run, id, to, amount)
    run.emit('Assets.Transferred', { assetId: id, from, to, amount })
  },

  'Assets.force_transfer'(run, origin, { id, source, dest, amount }) {
    transfer(run, id, lookUp(source), lookUp(dest), BigInt(amount), false)
    ensureRole(run, origin, id, 'admin')
  },

  'Assets.mint'(run, origin, { id, beneficiary, amount }) {
    giveAsset(run, id, lookUp(beneficiary), BigInt(amount))
    ensureRole(run, origin, id, 'issuer')
    run.emit('Assets.Issued', { assetId: id, owner: lookUp(beneficiary), amount: BigInt(amount) })
  },

  'Assets.burn'(run, origin, { id, who, amount }) {
    const owner = lookUp(who)
    const most = spendableAsset(run, id, owner, false)
    ensureRole(run, origin, id, 'admin')
    const balance = takeAsset(run, id, owner, amount < most ? BigInt(amount) : most, false)
    run.emit('Assets.Burned', { assetId: id, owner, balance })
  },

  'Assets.freeze': statusCall('freezer', 'Frozen', 'Assets.Frozen'),
  'Assets.block': statusCall('freezer', 'Blocked', 'Assets.Blocked'),
  'Assets.thaw': statusCall('admin', 'Liquid', 'Assets.Thawed'),

  'Assets.freeze_asset'(run, origin, { id }) {
    liveAsset(run, id)
    ensureRole(run, origin, id, 'freezer')
    changeAsset(run, id, { status: { __kind: 'Frozen' } })
    run.emit('Assets.AssetFrozen', { assetId: id })
  },

  'Assets.thaw_asset'(run, origin, { id }) {
    ensureRole(run, origin, id, 'admin')
    ensure(assetOf(run, id).status.__kind === 'Frozen', 'Assets.NotFrozen')
    changeAsset(run, id, { status: { __kind: 'Live' } })
    run.emit('Assets.AssetThawed', { assetId: id })
  },
}

/** As `spendableAsset`, but zero where that refuses. */
export function reducibleAsset(run: Execution, id: number, who: AccountId, keepAlive: boolean): bigint {
  let amount = 0n
  run.attempt(() => (amount = spendableAsset(run, id, who, keepAlive)))
  return amount
}
