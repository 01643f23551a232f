import { type AssetState, readAsset, readHolding, refusesAsset } from '../chain/assets'
import { existentialDeposit } from '../chain/balance'
import type { AccountId } from '../support/account'
import type { Amount } from '../support/token'
import type { Checkpoint } from './sender'

/** Why a receiver cannot be sent an asset. */
export type Obstacle = 'AssetFrozen' | 'ReceiverNotReady'

/** The payer's position in one token, at one finalized block. */
export interface Funds {
  /** The least that an account may hold. */
  minimum: bigint
  spendable: bigint
  /** What the payer lacks of that minimum. */
  belowMinimum: bigint
  /** Its issuer has frozen the asset, or the payer's account. */
  frozen: boolean
}

/** What the payer can send at one finalized block. It is read first, since a transfer that fails costs a fee. */
export interface Tokens {
  funds(assetId: number | undefined): Promise<Funds>
  /** Why this account could not be sent an asset. It takes a request, once for each block. */
  obstacle(amount: Amount, to: AccountId): Promise<Obstacle | undefined>
}

function once<Key, Value>(known: Map<Key, Promise<Value>>, key: Key, read: () => Promise<Value>): Promise<Value> {
  const value = known.get(key) ?? read()
  known.set(key, value)
  value.catch(() => known.delete(key))
  return value
}

const lacking = (least: bigint, balance: bigint): bigint => (balance < least ? least - balance : 0n)

export function createTokens(payer: AccountId): (checkpoint: Checkpoint) => Tokens {
  let last: { checkpoint: Checkpoint; tokens: Tokens } | undefined

  function tokensAt({ state, account }: Checkpoint): Tokens {
    const assets = new Map<number, Promise<Funds & { asset: AssetState | undefined }>>()
    const receivers = new Map<string, Promise<Obstacle | undefined>>()

    const position = (assetId: number) =>
      once(assets, assetId, async () => {
        const [asset, holding] = await Promise.all([readAsset(state, assetId), readHolding(state, assetId, payer)])
        const [minimum, balance] = [asset?.minBalance ?? 0n, holding?.balance ?? 0n]
        const frozen = !asset?.isLive || (holding?.status ?? 'Liquid') !== 'Liquid'
        return {
          asset,
          minimum,
          frozen,
          spendable: balance > minimum ? balance - minimum : 0n,
          belowMinimum: lacking(minimum, balance),
        }
      })

    return {
      async funds(assetId) {
        if (assetId !== undefined) return position(assetId)
        const minimum = existentialDeposit(state)
        return { minimum, spendable: account.spendable, belowMinimum: lacking(minimum, account.free), frozen: false }
      },

      async obstacle({ planck, assetId }, to) {
        if (assetId === undefined) return undefined
        const { asset } = await position(assetId)
        return once(receivers, `${planck} ${assetId} ${to}`, async () => {
          const refusal = asset ? await refusesAsset(state, { planck, assetId }, asset, to) : 'blocked'
          return refusal && (refusal === 'blocked' ? 'AssetFrozen' : 'ReceiverNotReady')
        })
      },
    }
  }

  return (checkpoint) =>
    (last?.checkpoint === checkpoint ? last : (last = { checkpoint, tokens: tokensAt(checkpoint) })).tokens
}
