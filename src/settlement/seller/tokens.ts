import { type AssetState, readAsset, readHolding, refusesAsset } from '../../chain/assets'
import { existentialDeposit } from '../../chain/balance'
import type { Settings } from '../../config/settings'
import type { AccountId } from '../../support/account'
import type { Amount } from '../../support/token'
import type { Hold } from '../entry'
import type { Turn } from '../sender'

/** The payer's position in one token, at one finalized block. */
export interface Funds {
  /** The least that an account may hold. */
  minimum: bigint
  spendable: bigint
}

/** What the payer can send at one finalized block. It is read first, since a transfer that fails costs a fee. */
export interface Tokens {
  funds(assetId: number | undefined): Promise<Funds>
  /** What stands in the way of sending an asset, the payer's balance apart. */
  obstacle(amount: Amount, to: AccountId): Promise<Hold | undefined>
}

/** The limits that the operator has set for one token. */
export function limitsOf({ seller, refunds, payout }: Settings, assetId: number | undefined) {
  const asset = seller.assets?.find((each) => each.assetId === assetId)
  return assetId === undefined
    ? { ...refunds, keep: payout?.keep ?? 0n }
    : { ...asset?.refunds, keep: asset?.keep ?? 0n }
}

/** A receiver that could not take its money is asked about again after this many blocks. There may be many of them. */
const RECHECK_BLOCKS = 4

function once<Key, Value>(known: Map<Key, Promise<Value>>, key: Key, read: () => Promise<Value>): Promise<Value> {
  const value = known.get(key) ?? read()
  known.set(key, value)
  value.catch(() => known.delete(key))
  return value
}

export function createTokens(payer: AccountId): (turn: Turn) => Tokens {
  let last: { turn: Turn; tokens: Tokens } | undefined
  let refusals = { height: 0, known: new Map<string, Hold>() }

  function tokensAt({ state, account, speed }: Turn): Tokens {
    const assets = new Map<number, Promise<Funds & { asset: AssetState | undefined; canSend: boolean }>>()
    const receivers = new Map<string, Promise<Hold | undefined>>()
    const { height } = state.block
    if (height >= refusals.height + RECHECK_BLOCKS * speed) refusals = { height, known: new Map() }

    const position = (assetId: number) =>
      once(assets, assetId, async () => {
        const [asset, holding] = await Promise.all([readAsset(state, assetId), readHolding(state, assetId, payer)])
        const [minimum, balance] = [asset?.minBalance ?? 0n, holding?.balance ?? 0n]
        const canSend = Boolean(asset?.isLive) && (holding?.status ?? 'Liquid') === 'Liquid'
        return { asset, minimum, canSend, spendable: balance > minimum ? balance - minimum : 0n }
      })

    return {
      funds: async (assetId) =>
        assetId === undefined
          ? { minimum: existentialDeposit(state), spendable: account.spendable }
          : position(assetId),

      async obstacle({ planck, assetId }, to) {
        if (assetId === undefined) return undefined
        const { asset, canSend } = await position(assetId)
        if (!asset || !canSend) return 'AssetFrozen'
        const key = `${planck} ${assetId} ${to}`
        return (
          refusals.known.get(key) ??
          once(receivers, key, async () => {
            const refusal = await refusesAsset(state, { planck, assetId }, asset, to)
            const hold = refusal && (refusal === 'blocked' ? 'AssetFrozen' : 'ReceiverNotReady')
            if (hold) refusals.known.set(key, hold)
            return hold
          })
        )
      },
    }
  }

  return (turn) => (last?.turn === turn ? last : (last = { turn, tokens: tokensAt(turn) })).tokens
}
