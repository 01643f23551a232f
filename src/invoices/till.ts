import type { Retirements, Settings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import type { PayerView } from '../settlement/payer-lane'
import type { AccountId } from '../support/account'
import { Refusal } from './errors'
import type { Till } from './invoice'
import type { InvoiceStore } from './store'
import { writeTill } from './store/till'

export interface TillOptions {
  store: InvoiceStore
  settings: Settings
  deployment: Pick<Deployment, 'sellerGenesis' | 'sellerPrefix' | 'token' | 'assets'>
  payer: AccountId
}

/**
 * The till for a new invoice. It names a new payer only once the processor has caught up, which after a re-index takes long,
 * and the key before it may be a thief's. Throws a `Refusal`.
 */
export async function tillForSelling(store: InvoiceStore, retiredAt: Retirements = {}): Promise<Till> {
  const till = await store.till()
  if (retiredAt[till.payer] === undefined) return till
  throw new Refusal('NotReady', 'The payer key has been retired, and the processor has not caught up with its new one.')
}

/** An issuer can change an asset's minimum, but seldom does. */
const MINIMUMS_GOOD_FOR_BLOCKS = 100

/** Keeps the store's till up to date, with one write for each finalized block. */
export function createTillKeeper({
  store,
  settings,
  deployment,
  payer,
}: TillOptions): (view: PayerView) => Promise<void> {
  const { treasury, previousPayers } = settings.seller
  const ownAccounts = [treasury, payer, ...previousPayers, ...(settings.payout ? [settings.payout.address] : [])]
  const { sellerGenesis: genesisHash, sellerPrefix: ss58Prefix, token, assets = [] } = deployment
  const shown = [{ ...token, assetId: undefined }, ...assets]
  let known: Pick<Till, 'tokens' | 'height'> | undefined
  let writtenAt: number | undefined

  return async ({ checkpoint, tokens }) => {
    const { height } = checkpoint.state.block
    if (height === writtenAt) return
    if (!known || height > known.height + MINIMUMS_GOOD_FOR_BLOCKS) {
      const withMinimums = shown.map(async ({ name, assetId, decimals }) => {
        return { name, assetId, decimals, minimum: (await tokens.funds(assetId)).minimum }
      })
      known = { tokens: await Promise.all(withMinimums), height }
    }
    await writeTill(store.db, { payer, ownAccounts, genesisHash, ss58Prefix, tokens: known.tokens, height })
    writtenAt = height
  }
}
