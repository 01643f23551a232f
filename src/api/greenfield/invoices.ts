import { type Request, Router } from 'express'
import { z } from 'zod'
import type { Settings } from '../../config/settings'
import { exactBody } from '../../http/body'
import { GreenfieldError, reasonOf } from '../../http/errors'
import { fields, isObject, parse } from '../../http/fields'
import { deciderOf } from '../../http/gate'
import { route } from '../../http/route'
import type { Invoice } from '../../invoices/invoice'
import type { RefusedSales } from '../../invoices/refused-sales'
import { invoiceRequestOf } from './create'
import { invoiceData } from './invoice-data'
import { siteOf } from './links'
import { filterOf, flag, inBatches, queryOf, sendList } from './list'
import { metadataOf } from './metadata'
import { paymentMethodsData } from './method-data'
import { MARK } from './requests'
import type { Shop } from './shop'

const anything = z.unknown().optional()
const ASKED_FOR = fields({ amount: anything, currency: anything, metadata: anything })
const DETAIL = fields({ includePaymentMethods: flag.optional() })

/** Greenfield serves one invoice with and without its store in the path. */
export const ofInvoice = (rest = ''): string[] => [`/stores/shop/invoices/:id${rest}`, `/invoices/:id${rest}`]

export const idOf = ({ params }: Request): string => String(params.id)

export function found(invoice: Invoice | undefined): Invoice {
  if (!invoice) throw new GreenfieldError(404, 'invoice-not-found', 'There is no invoice with that id.')
  return invoice
}

export function createInvoiceRoutes(shop: Shop, settings: Settings, refused: RefusedSales): Router {
  const { invoices, store } = shop

  /** Call it before any change, so that a request whose answer cannot be written stores nothing. */
  async function viewFor(request: Request, withMethods = false): Promise<(invoice: Invoice) => object> {
    const site = siteOf(request, settings)
    const till = withMethods ? await invoices.offered() : undefined
    return (invoice) => ({ ...invoiceData(invoice, site), paymentMethods: till && paymentMethodsData(invoice, till) })
  }

  async function create(request: Request): Promise<object> {
    try {
      const show = await viewFor(request)
      return show(await invoices.create(invoiceRequestOf(request)))
    } catch (error) {
      // At the desk the owner sees it at once.
      if (deciderOf(request).who !== 'desk') {
        const { amount, currency, metadata } = ASKED_FOR.safeParse(exactBody(request)).data ?? {}
        refused.note(reasonOf(error), { amount, currency, orderId: isObject(metadata) ? metadata.orderId : undefined })
      }
      throw error
    }
  }

  async function read(request: Request): Promise<object> {
    const invoice = found(await invoices.get(idOf(request)))
    const show = await viewFor(request, parse(DETAIL, queryOf(request)).includePaymentMethods)
    return show(invoice)
  }

  async function update(request: Request): Promise<object> {
    const [show, metadata] = [await viewFor(request), metadataOf(request)]
    const updated = (invoice: Invoice): Invoice => (metadata ? { ...invoice, metadata } : invoice)
    return show(found(await store.change(idOf(request), updated, deciderOf(request))))
  }

  async function mark(request: Request): Promise<object> {
    const [show, { status }] = [await viewFor(request), parse(MARK, request.body)]
    return show(found(await invoices.mark(idOf(request), status, deciderOf(request))))
  }

  const list = route(async (request, response) => {
    const filter = filterOf(request)
    await sendList(response, inBatches(invoices, filter), await viewFor(request, filter.includePaymentMethods))
  })

  const paymentMethods = async (request: Request): Promise<object> =>
    paymentMethodsData(found(await invoices.get(idOf(request))), await invoices.offered())

  return Router()
    .post('/stores/shop/invoices', route(create))
    .get('/stores/shop/invoices', list)
    .get(ofInvoice(), route(read))
    .put(ofInvoice(), route(update))
    .get(ofInvoice('/payment-methods'), route(paymentMethods))
    .post(ofInvoice('/status'), route(mark))
}
