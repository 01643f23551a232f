import { cryptoWaitReady } from '@polkadot/util-crypto'
import { accountOf, ALICE } from './bytes'
import { type ChainOptions, SandboxChain } from './chain'
import type { At } from './chain-reader'
import { type SellerFeatures, sellerMetadata } from './metadata/seller'
import {
  addToHolding,
  type Asset,
  type AssetSpec,
  changeAsset,
  createAsset,
  type Holding,
  holdingKey,
  holdingOf,
  setHoldingStatus,
} from './runtime/assets'
import type { Payout } from './runtime/balances'
import { FEE_POT } from './runtime/fees'
import { createPool } from './runtime/pools'
import { cachedSchema } from './runtime/schema'
import type { Arrival } from './runtime/xcm'

export interface SellerOptions extends ChainOptions {
  /** Whose real metadata to serve. Asset Hub's unless given. */
  network?: SellerFeatures['network']
  /** Also offer `Balances.transfer`. */
  oldTransfer?: boolean
  /** The whole Balances pallet of that time: no `transfer_allow_death`, and errors such as `ExistentialDeposit`. */
  oldBalances?: boolean
  /** Who holds USDT and USDC at Asset Hub's genesis: balances by asset id, then by address. */
  assets?: Record<number, Record<string, bigint>>
}

/** The assets that Asset Hub has from genesis, by symbol. */
export const ASSETS = { USDT: 1984, USDC: 1337 }
/** A million DOT, at 4 dollars each. */
const POOL = { native: 10n ** 16n, asset: 4n * 10n ** 12n }

const NETWORKS = {
  polkadot: {
    name: 'Polkadot Sandbox',
    specName: 'polkadot',
    fees: { perBaseWeight: 10_000_000n, perByte: 1_000_000n },
  },
  'asset-hub': {
    name: 'Polkadot Asset Hub Sandbox',
    specName: 'statemint',
    fees: { perBaseWeight: 500_000n, perByte: 50_000n },
  },
}

export class SellerChain extends SandboxChain {
  /** Sets aside what `calls.claimPayout(to)` pays out of the balance of `from`. */
  seedPayout({ from, to, amount }: { from: string; to: string; amount: bigint }): void {
    const payout: Payout = { from: accountOf(from), amount }
    this.node.seed((run) => run.set(`payout:${accountOf(to)}`, payout))
  }

  // Asset Hub alone

  assetBalance(id: number, address: string, at?: At): bigint {
    return this.read<Holding>(holdingKey(id, accountOf(address)), at)?.balance ?? 0n
  }

  /** Like USDT unless told otherwise, and owned by //Alice. */
  createAsset(
    id: number,
    { owner = ALICE, ...spec }: Partial<Omit<AssetSpec, 'owner'>> & { owner?: string } = {},
  ): void {
    this.ensureAssetHub()
    const defaults = { symbol: `ASSET${id}`, decimals: 6, minBalance: 10_000n, sufficient: true }
    this.node.seed((run) => createAsset(run, id, { ...defaults, ...spec, owner: accountOf(owner) }))
  }

  setAssetBalance(id: number, address: string, balance: bigint): void {
    const who = accountOf(address)
    this.node.seed((run) => addToHolding(run, id, who, balance - (holdingOf(run, id, who)?.balance ?? 0n)))
  }

  setAssetStatus(id: number, status: Asset['status']['__kind']): void {
    this.node.seed((run) => changeAsset(run, id, { status: { __kind: status } }))
  }

  setAssetAccountStatus(id: number, address: string, status: Holding['status']['__kind']): void {
    this.node.seed((run) => setHoldingStatus(run, id, accountOf(address), status))
  }

  setMinBalance(id: number, minBalance: bigint): void {
    this.node.seed((run) => changeAsset(run, id, { minBalance }))
  }

  /** A pool of the asset and the chain's own token, without which the asset cannot pay a fee. */
  createPool(id: number, reserves = POOL): void {
    this.node.seed((run) => createPool(run, id, reserves))
  }

  /** Has another parachain pay `to` in the next block. No extrinsic carries it, and no event names a sender. */
  depositByXcm(to: string, amount: bigint, options: Partial<Omit<Arrival, 'to' | 'amount'>> = {}): void {
    this.ensureAssetHub()
    const { asset = 'native', events = 'deposit', phase = 'Finalization' } = options
    this.node.queued.push({ to: accountOf(to), amount, asset, events, phase })
  }

  private ensureAssetHub(): void {
    if (!this.resolve().runtime.schema.assetHub)
      throw new Error("The relay chain has no assets and no XCM: use network 'asset-hub'")
  }
}

/** The chain that buyers pay on. It has a Sudo pallet only if `sudo` names a key. */
export async function createSellerChain(options: SellerOptions = {}): Promise<SellerChain> {
  await cryptoWaitReady()
  const { network = 'asset-hub', forceBatch = true, oldTransfer = false, oldBalances = false } = options
  const schema = cachedSchema(
    { network, forceBatch, oldTransfer, oldBalances, sudo: Boolean(options.sudo) },
    sellerMetadata,
  )
  const { name, specName, fees } = NETWORKS[network]
  const { specVersion, transactionVersion } = schema.constant('System.Version')
  const chain = new SellerChain(
    { name, properties: { ss58Format: 0, tokenDecimals: 10, tokenSymbol: 'DOT' } },
    { schema, specName, specVersion, transactionVersion, fees },
    options,
  )
  if (network === 'asset-hub') {
    chain.setBalance(FEE_POT, chain.existentialDeposit)
    for (const [symbol, id] of Object.entries(ASSETS)) {
      chain.createAsset(id, { symbol })
      chain.createPool(id)
      for (const [address, balance] of Object.entries(options.assets?.[id] ?? {}))
        chain.setAssetBalance(id, address, balance)
    }
  }
  return chain
}
