import { isTestnet } from '../chain/identity'
import { isUnredeemable } from '../config/presets'
import type { SellerChainSettings, Settings } from '../config/settings'
import type { Deployment } from '../db/deployment'
import type { PayerView } from '../settlement/payer-lane'
import type { AccountId } from '../support/account'
import type { Clock } from '../support/clock'
import type { Logger } from '../support/log'
import { Refusal } from './errors'
import { KEY_CHANGED, whyNotHeld } from './identity/claim'
import type { Till } from './invoice'
import { hasMisdescribed, invalidateMispriced } from './mispriced'
import type { InvoiceStore } from './store'
import { NOT_READY } from './store/create'
import { readClaim } from './store/identity'
import { readTill, writeTill } from './store/till'

export interface TillOptions {
  store: InvoiceStore
  settings: Settings
  deployment: Pick<Deployment, 'sellerGenesis' | 'identity' | 'sellerPrefix' | 'token' | 'assets'>
  payer: AccountId
  clock: Clock
  log: Logger
}

/** What a process knows of the payer's keys. Only one whose settings have SELLER_PAYER_SURI knows the `payer`. */
export type PayerSettings = Pick<SellerChainSettings, 'previousPayers' | 'retiredAt'> & { payer?: AccountId }

/**
 * The till for a new invoice. It names a new payer only once the processor has caught up, which after a re-index takes long,
 * and the key before it may be a thief's. Throws a `Refusal`.
 */
export async function tillForSelling(store: InvoiceStore, keys: PayerSettings): Promise<Till> {
  const till = await readTill(store.db)
  if (!till) {
    const claim = await readClaim(store.db)
    throw new Refusal('NotReady', (claim && whyNotHeld(claim, Infinity)) ?? NOT_READY)
  }
  const isEarlier = keys.payer ? till.payer !== keys.payer : keys.previousPayers.includes(till.payer)
  if (isEarlier || keys.retiredAt?.[till.payer] !== undefined) throw new Refusal('NotReady', KEY_CHANGED)
  return till
}

/** An issuer can change an asset's minimum, but seldom does. */
const MINIMUMS_GOOD_FOR_BLOCKS = 100

/** Keeps the store's till up to date, with one write for each finalized block. */
export function createTillKeeper({
  store,
  settings,
  deployment,
  payer,
  clock,
  log,
}: TillOptions): (view: PayerView) => Promise<void> {
  const { treasury, previousPayers } = settings.seller
  const ownAccounts = [treasury, payer, ...previousPayers, ...(settings.payout ? [settings.payout.address] : [])]
  const { sellerGenesis: genesisHash, sellerPrefix: ss58Prefix, token, assets = [] } = deployment
  const shown = [{ ...token, assetId: undefined }, ...assets]
  const [chain, testnet] = [{ name: settings.seller.name, genesisHash }, isTestnet(deployment.identity)]
  let known: Pick<Till, 'tokens' | 'height'> | undefined
  let writtenAt: number | undefined

  /** Before the till is corrected, so that a crash skips none, and after, for those that were made meanwhile. */
  async function correcting(write: () => Promise<void>): Promise<void> {
    const before = await readTill(store.db)
    if (before?.genesisHash !== genesisHash || !hasMisdescribed(before.tokens, shown)) return write()
    const early = await invalidateMispriced(store, shown, clock.now())
    await write()
    const count = early + (await invalidateMispriced(store, shown, clock.now()))
    log.warn({ count }, 'Open invoices that were made with a wrong name or wrong decimals of a token are now Invalid')
  }

  return async ({ checkpoint, tokens }) => {
    const { height } = checkpoint.state.block
    if (height === writtenAt) return
    if (!known || height > known.height + MINIMUMS_GOOD_FOR_BLOCKS) {
      const withMinimums = shown.map(async ({ name, assetId, decimals }) => {
        const unredeemable = isUnredeemable(chain, assetId) || undefined
        return { name, assetId, decimals, unredeemable, minimum: (await tokens.funds(assetId)).minimum }
      })
      known = { tokens: await Promise.all(withMinimums), height }
    }
    const till = { payer, ownAccounts, genesisHash, testnet, ss58Prefix, tokens: known.tokens, height }
    const write = (): Promise<void> => writeTill(store.db, till)
    await (writtenAt === undefined ? correcting(write) : write())
    writtenAt = height
  }
}
