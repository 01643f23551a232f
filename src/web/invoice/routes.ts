// The buyer's routes. The id in the path is their only credential.
import { type Request, type Response, Router } from 'express'
import { found, idOf } from '../../api/greenfield/invoices'
import { readBody } from '../../http/body'
import { invalid } from '../../http/errors'
import { fields, parse, text } from '../../http/fields'
import { route } from '../../http/route'
import { withRefundAddress } from '../../invoices/actions'
import { BUYER } from '../../invoices/decisions/log'
import type { Invoice, Till } from '../../invoices/invoice'
import { withStarknetRefundAddress } from '../../invoices/starknet/books'
import { invoiceAt } from '../../invoices/store/search'
import { asOffered } from '../../invoices/store/till'
import { withWallet } from '../../invoices/wallets'
import { type AccountId, parseAccount } from '../../support/account'
import { messageOf } from '../../support/errors'
import { parseStarknetAddress } from '../../support/felt'
import { securityHeaders, sendPage } from '../shell'
import type { InvoiceData, NoInvoice } from './data'
import type { InvoiceSite } from './parts'
import { presentInvoice } from './present'
import { redirectOf } from './redirect'

type Naming = (invoice: Invoice, address: AccountId, till: Till) => Invoice

const REFUND_ADDRESS = fields({ address: text(100) })

const addressIn = ({ body }: Request): string => parse(REFUND_ADDRESS, body).address.trim()

export function createBuyerRoutes({ settings, store, site, assets, clock, log }: InvoiceSite): Router {
  const present = async (invoice: Invoice): Promise<InvoiceData> =>
    presentInvoice(invoice, asOffered(await store.till(), settings.invoices), clock.now(), site.base)

  async function sendInvoicePage(request: Request, response: Response): Promise<void> {
    const id = idOf(request)
    let data: InvoiceData | NoInvoice = { trouble: 'missing' }
    try {
      const invoice = await store.get(id)
      if (invoice) data = await present(invoice)
      else response.status(404)
    } catch (error) {
      log.error({ reason: messageOf(error).replaceAll(id, '***') }, 'Could not read an invoice for its page')
      data = { trouble: 'unavailable' }
      response.status(503).set('Refresh', '5')
    }
    sendPage(response.set(securityHeaders(site.rpcUrl)), { app: 'invoice', title: 'Invoice', site, data }, assets)
  }

  async function nameAccount(request: Request, named: Naming): Promise<InvoiceData> {
    const { id } = found(await store.get(idOf(request)))
    // Wallets show SS58. Hex would be a Starknet address or a transaction's hash, to which nobody has the key here.
    const address = addressIn(request).startsWith('0x') ? undefined : parseAccount(addressIn(request))
    if (!address) throw invalid('address', 'This is not a Polkadot address. Copy it again from your wallet.')
    // Nobody holds a key to one, and what a payer key sends there counts for nothing.
    if (await invoiceAt(store, address)) {
      throw invalid('address', 'That is an invoice’s address. Give one from your own wallet.')
    }
    const till = await store.till()
    return present(found(await store.change(id, (invoice) => named(invoice, address, till), BUYER)))
  }

  const nameRefundAddress = (request: Request): Promise<InvoiceData> =>
    nameAccount(request, (invoice, address, till) => withRefundAddress(invoice, address, 'buyer', till))
  const nameWallet = (request: Request): Promise<InvoiceData> => nameAccount(request, withWallet)

  async function nameStarknetAddress(request: Request): Promise<InvoiceData> {
    const { id } = found(await store.get(idOf(request)))
    const address = parseStarknetAddress(addressIn(request))
    if (!address) throw invalid('address', 'This is not a Starknet address. Copy it again from your wallet.')
    return present(
      found(await store.change(id, (invoice) => withStarknetRefundAddress(invoice, address, 'buyer'), BUYER)),
    )
  }

  async function returnToShop(request: Request, response: Response): Promise<void> {
    const invoice = found(await store.get(idOf(request)))
    response.writeHead(303, { Location: redirectOf(invoice) ?? `${site.base}/i/${invoice.id}` }).end()
  }

  const status = async (request: Request): Promise<InvoiceData> => present(found(await store.get(idOf(request))))

  return Router({ strict: true, caseSensitive: true })
    .get('/i/:id', route(sendInvoicePage))
    .get('/i/:id/status', route(status))
    .get('/i/:id/return', route(returnToShop))
    .post('/i/:id/refund-address', readBody, route(nameRefundAddress))
    .post('/i/:id/wallet', readBody, route(nameWallet))
    .post('/i/:id/starknet-refund-address', readBody, route(nameStarknetAddress))
}
