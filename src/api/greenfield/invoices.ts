import { type Request, Router } from 'express'
import { z } from 'zod'
import type { Settings } from '../../config/settings'
import { marked } from '../../invoices/actions'
import type { Invoice, Till } from '../../invoices/invoice'
import type { RefusedSales } from '../../invoices/refused-sales'
import { asOffered } from '../../invoices/store/till'
import { exactBody } from './body'
import { createInvoice, type Shop } from './create'
import { GreenfieldError, reasonOf } from './errors'
import { fields, isObject, parse } from './fields'
import { deciderOf } from './gate'
import { invoiceData } from './invoice-data'
import { paymentMethodsData } from './method-data'
import { siteOf } from './links'
import { filterOf, findInvoices, flag, queryOf, sendList } from './list'
import { metadataOf } from './metadata'
import { MARK } from './requests'
import { route } from './route'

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
  const { store } = shop
  const readTill = async (): Promise<Till> => asOffered(await store.till(), shop.invoices)

  /** Call it before any change, so that a request whose answer cannot be written stores nothing. */
  async function viewFor(request: Request, withMethods = false): Promise<(invoice: Invoice) => object> {
    const site = siteOf(request, settings)
    const till = withMethods ? await readTill() : undefined
    return (invoice) => ({ ...invoiceData(invoice, site), paymentMethods: till && paymentMethodsData(invoice, till) })
  }

  async function create(request: Request): Promise<object> {
    try {
      const show = await viewFor(request)
      return show(await createInvoice(request, shop))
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
    const invoice = found(await store.get(idOf(request)))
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
    return show(found(await store.change(idOf(request), (invoice) => marked(invoice, status), deciderOf(request))))
  }

  const list = route(async (request, response) => {
    const filter = filterOf(request)
    await sendList(response, findInvoices(store, filter), await viewFor(request, filter.includePaymentMethods))
  })

  const paymentMethods = async (request: Request): Promise<object> =>
    paymentMethodsData(found(await store.get(idOf(request))), await readTill())

  return Router()
    .post('/stores/shop/invoices', route(create))
    .get('/stores/shop/invoices', list)
    .get(ofInvoice(), route(read))
    .put(ofInvoice(), route(update))
    .get(ofInvoice('/payment-methods'), route(paymentMethods))
    .post(ofInvoice('/status'), route(mark))
}
