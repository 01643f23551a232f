// What a shop's plugin asks when it is connected.
import { type Request, Router } from 'express'
import { keyOf } from '../../http/gate'
import { route } from '../../http/route'
import { MONITORING_MINUTES } from '../../invoices/late'
import { offeredMethods } from '../../invoices/methods'
import { isFresh } from '../../invoices/starknet/offer'
import { isUpToDate } from '../../invoices/store/progress'
import { asOffered, readTill } from '../../invoices/store/till'
import { STORE_ID } from '../../invoices/webhooks/body'
import { cached } from '../../support/cached'
import type { Clock } from '../../support/clock'
import { DEFAULT_CURRENCY } from './create'
import type { Shop } from './shop'

/** The version of BTCPay Server whose shapes these are. Plugins compare it to learn what they may call. */
const GREENFIELD_VERSION = '2.4.1'

/** The WooCommerce plugin refuses a key that has any other, or one that is not for a single store. */
const PERMISSIONS = [
  'canviewinvoices',
  'cancreateinvoice',
  'canmodifyinvoices',
  'canviewstoresettings',
  'cancreatenonapprovedpullpayments',
  'webhooks.canmodifywebhooks',
].map((name) => `btcpay.store.${name}:${STORE_ID}`)

/** Anyone may ask, so those who ask at once share one query. */
export const createHealthReader = ({ store }: Shop): (() => Promise<object>) =>
  cached(0, async () => ({ synchronized: isUpToDate(await readTill(store.db)) }))

export function createSetUpRoutes({ store, defaults, invoices }: Shop, clock: Clock): Router {
  const storeData = {
    id: STORE_ID,
    name: defaults.storeName,
    website: '',
    defaultCurrency: DEFAULT_CURRENCY,
    // A store's times are in seconds, and an invoice's in minutes.
    invoiceExpiration: Math.ceil(defaults.minutes * 60),
    monitoringExpiration: MONITORING_MINUTES * 60,
    paymentTolerance: Number(defaults.tolerance),
    speedPolicy: 'MediumSpeed',
    anyoneCanCreateInvoice: false,
    redirectAutomatically: false,
    archived: false,
  }

  async function serverInfo(): Promise<object> {
    const till = await readTill(store.db)
    const methods = till ? offeredMethods(asOffered(till, defaults)) : []
    const starknet = till?.starknet
    return {
      version: GREENFIELD_VERSION,
      onion: '',
      supportedPaymentMethods: methods.map(({ id }) => id),
      fullySynched: isUpToDate(till),
      syncStatus: methods.map(({ id, onStarknet }) => ({
        paymentMethodId: id,
        ...(onStarknet && starknet
          ? { available: isFresh(starknet, clock.now()), syncHeight: starknet.read?.height }
          : { available: true, syncHeight: till?.height }),
      })),
    }
  }

  const currentKey = (request: Request): object => ({
    apiKey: keyOf(request),
    label: defaults.storeName,
    permissions: PERMISSIONS,
  })

  const paymentMethods = async (): Promise<object> =>
    offeredMethods(await invoices.offered()).map(({ id }) => ({ paymentMethodId: id, enabled: true }))

  return Router()
    .get('/server/info', route(serverInfo))
    .get('/api-keys/current', route(currentKey))
    .get('/stores', (_request, response) => void response.json([storeData]))
    .get('/stores/shop', (_request, response) => void response.json(storeData))
    .get('/stores/shop/payment-methods', route(paymentMethods))
}
