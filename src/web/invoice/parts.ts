import type { MerchantGate } from '../../api/greenfield'
import type { Settings } from '../../config/settings'
import type { RefusedSales } from '../../invoices/refused-sales'
import type { InvoiceStore } from '../../invoices/store'
import { type Clock } from '../../support/clock'
import type { Logger } from '../../support/log'
import { type Assets } from '../assets'
import type { DevAccount, Site } from '../shared'

export interface InvoicePagesOptions {
  settings: Settings
  store: InvoiceStore
  gate: MerchantGate
  /** Those of the invoice API, for the desk to show. */
  refused?: RefusedSales
  log: Logger
  /** Its key is given to every buyer. */
  devAccount?: DevAccount
  clock?: Clock
}

/** What the buyer's routes and the desk's are made from. */
export interface InvoiceSite extends Pick<InvoicePagesOptions, 'settings' | 'store' | 'gate' | 'refused' | 'log'> {
  site: Site
  assets: Assets | undefined
  clock: Clock
}
