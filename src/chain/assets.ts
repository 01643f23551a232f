import { hexToString } from '@polkadot/util'
import type { Runtime } from '@subsquid/substrate-runtime'
import type { AccountId } from '../support/account'
import type { Amount } from '../support/token'
import { readAccount } from './balance'
import { accountArg, type Call, call, transferCall } from './calls'
import type { ChainState } from './chain'

export interface AssetState {
  /** The least that an account may hold. The issuer can change it. */
  minBalance: bigint
  /** Whether an account can hold it without any of the chain's own token. */
  isSufficient: boolean
  /** False while the issuer has frozen it, or is destroying it. */
  isLive: boolean
}

export interface Holding {
  balance: bigint
  /** A frozen account cannot send, and a blocked one cannot receive either. */
  status: 'Liquid' | 'Frozen' | 'Blocked'
}

/** Old runtimes have a flag where later ones have a status. */
type Freezable<Status> = { status?: { __kind: Status }; isFrozen?: boolean }

const TRANSFER = 'Assets.transfer_keep_alive'

/** Undefined when the chain has no such asset. */
export async function readAsset(state: ChainState, assetId: number): Promise<AssetState | undefined> {
  if (!state.runtime.hasStorageItem('Assets.Asset')) return undefined
  type Details = Pick<AssetState, 'minBalance' | 'isSufficient'> & Freezable<string>
  const details = await state.read<Details | undefined>('Assets.Asset', assetId)
  if (!details) return undefined
  const { minBalance, isSufficient, status, isFrozen } = details
  return { minBalance, isSufficient, isLive: status ? status.__kind === 'Live' : !isFrozen }
}

export interface AssetMetadata {
  /** What the asset's issuer calls it, which proves nothing. */
  symbol: string
  decimals: number
}

export async function readAssetMetadata(state: ChainState, assetId: number): Promise<AssetMetadata> {
  const { symbol, decimals } = await state.read<AssetMetadata>('Assets.Metadata', assetId)
  return { symbol: hexToString(symbol), decimals }
}

/** Undefined when the account has no entry for the asset. */
export async function readHolding(state: ChainState, assetId: number, who: AccountId): Promise<Holding | undefined> {
  if (!state.runtime.hasStorageItem('Assets.Account')) return undefined
  type Entry = { balance: bigint } & Freezable<Holding['status']>
  const entry = await state.read<Entry | undefined>('Assets.Account', assetId, who)
  if (!entry || (entry.balance === 0n && !entry.status)) return undefined
  return { balance: entry.balance, status: entry.status?.__kind ?? (entry.isFrozen ? 'Frozen' : 'Liquid') }
}

/** Why an account could not be sent this much of an asset, if it could not. */
export async function refusesAsset(
  state: ChainState,
  { assetId, planck }: Required<Amount>,
  { minBalance, isSufficient }: AssetState,
  to: AccountId,
): Promise<'blocked' | 'cannot-hold' | undefined> {
  const holding = await readHolding(state, assetId, to)
  if (holding?.status === 'Blocked') return 'blocked'
  if ((holding?.balance ?? 0n) + planck < minBalance) return 'cannot-hold'
  return holding || isSufficient || (await readAccount(state, to)).free > 0n ? undefined : 'cannot-hold'
}

/** A transfer of any token that leaves the sender its minimum balance, and so moves exactly `planck`. */
export function payCall(runtime: Runtime, to: AccountId, { planck, assetId }: Amount): Call {
  if (assetId === undefined) return transferCall(runtime, to, planck)
  return call(runtime, TRANSFER, assetId, accountArg(runtime, TRANSFER, 1, to), planck)
}
