// What `serve` adds to the web server when invoices are on.
import { type RequestHandler, Router } from 'express'
import { createGreenfield, createMerchantGate, greenfieldPaths } from '../api/greenfield'
import type { InvoiceSettings } from '../config/settings'
import { createRates } from '../invoices/rates'
import { createRefusedSales } from '../invoices/refused-sales'
import { asOffered } from '../invoices/store/till'
import { tokenNamesIn } from '../invoices/terms'
import type { MonitoredInvoices } from '../ops'
import { systemClock as clock } from '../support/clock'
import { type CheckoutOptions, createInvoicePages } from '../web'
import type { Context } from './context'
import { payerIfKnown } from './payer-account'

export interface Invoicing extends MonitoredInvoices {
  /** The shop's API, the buyer's pages and the desk. */
  handle: RequestHandler
}

/** All of it shares one count of wrong keys, and one reading of the price service. */
export async function createInvoicing(
  context: Context,
  invoices: InvoiceSettings,
  checkout?: CheckoutOptions,
): Promise<Invoicing> {
  const { log } = context
  const [settings, store] = [context.settings(), await context.connectInvoices()]
  const payer = await payerIfKnown(context)
  const gate = createMerchantGate({ keys: invoices.merchantKeys, clock })
  const tokens = async (): Promise<string[]> => tokenNamesIn(asOffered(await store.till(), invoices))
  const rates = createRates({ settings: invoices.rates, tokens, clock, log })
  context.shutdown.add(rates.watchPegs())
  const refused = createRefusedSales(log, clock)
  const handle = Router()
    .use(greenfieldPaths(settings), createGreenfield({ settings, payer, store, rates, gate, refused, log }))
    .use(createInvoicePages({ settings, store, gate, refused, log, ...checkout }))
  return { settings: invoices, store, rates, gate, refused, handle }
}
