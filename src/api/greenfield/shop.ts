import type { InvoiceSettings } from '../../config/settings'
import type { Invoices } from '../../invoices'
import type { InvoiceStore } from '../../invoices/store'
import type { Rates } from '../../invoices/terms'

/** What the routes are made from. */
export interface Shop {
  defaults: InvoiceSettings
  invoices: Invoices
  store: InvoiceStore
  rates: Rates
}
