// The desk's page, and what it reads. It changes things through Greenfield's routes, where there is one.
import { type Request, type Response, Router } from 'express'
import { z } from 'zod'
import { found, idOf } from '../../api/greenfield/invoices'
import { pageOf, siteOf } from '../../api/greenfield/links'
import { readBody, UNSTORABLE } from '../../http/body'
import { invalid } from '../../http/errors'
import { fields, oneOf, parse, text } from '../../http/fields'
import { deciderOf } from '../../http/gate'
import { route } from '../../http/route'
import { readDecisions } from '../../invoices/decisions/log'
import { offeredMethods } from '../../invoices/methods'
import { exportInvoices } from '../../invoices/reports/export'
import { proposeUnassignment } from '../../invoices/starknet/reports/proposals'
import { findTransfers } from '../../invoices/starknet/reports/transfers'
import { assignTransfer, findTransfer, unassignTransfer } from '../../invoices/starknet/transfers'
import { findInvoices, type InvoiceFilter } from '../../invoices/store/search'
import { asOffered } from '../../invoices/store/till'
import { LIMITS, tokenNamesIn } from '../../invoices/terms'
import { listDeliveries, listWebhooks } from '../../invoices/webhooks'
import type { Period } from '../../support/period'
import type { InvoiceSite } from '../invoice/parts'
import { sendPage } from '../shell'
import type {
  DeskShop,
  FILTERS,
  InvoiceDetail,
  InvoiceList,
  RefusedList,
  StarknetTransferList,
  WebhookList,
} from './data'
import { detailOf, rowOf } from './present'
import { readTakings } from './takings'

const PAGE_SIZE = 25
const DAY_MS = 86_400_000
/** An export holds a connection to the store, so one that nobody reads is ended. */
const STALLED_MS = 120_000

const FILTERED: Record<keyof typeof FILTERS, InvoiceFilter> = {
  all: {},
  open: { statuses: ['New', 'Processing'] },
  settled: { statuses: ['Settled'] },
  held: { held: true },
}

const LIST = fields({
  text: text(1000)
    .refine((given) => !UNSTORABLE.test(given), 'It must not hold a zero byte.')
    .default(''),
  filter: oneOf(['all', 'open', 'settled', 'held']).default('all'),
  skip: text(9).regex(/^\d+$/, 'It must be a whole number.').transform(Number).default(0),
})
const ASSIGNMENT = fields({ transferId: text(100), invoiceId: text(100) })
const TRANSFER = fields({ transferId: text(100) })
const DELIVERIES = fields({ invoiceId: text(100).optional(), state: oneOf(['pending', 'failed']).optional() })

const day = z.iso.date('It must be a day, such as 2026-01-31.').transform(Date.parse)
const DAYS = fields({ from: day, to: day })

/** Both days are included, in UTC. */
function periodOf({ query }: Request): Period {
  const { from, to } = parse(DAYS, query)
  if (from > to) throw invalid('from', 'The first day must not be after the last.')
  return { from: new Date(from), before: new Date(to + DAY_MS) }
}

export function createDeskRoutes({ settings, store, gate, refused, site, assets }: InvoiceSite): Router {
  async function shop(): Promise<DeskShop> {
    const { rates, minutes = 60 } = settings.invoices ?? {}
    const quotes = rates?.fixed.map(({ quote }) => quote) ?? []
    const till = await store.till()
    const offered = asOffered(till, settings.invoices)
    const tokens = tokenNamesIn(offered)
    const dollars = rates?.url || tokens.some((name) => name.startsWith('USD')) ? ['USD'] : []
    return {
      currencies: [...new Set([...quotes, ...dollars, ...tokens])],
      minutes,
      volatileMinutes: LIMITS.volatileMinutes,
      methods: offeredMethods(offered).map(({ id }) => id),
      starknet: !!till.starknet,
    }
  }

  async function list({ query }: Request): Promise<InvoiceList> {
    const { text, filter, skip } = parse(LIST, query)
    const invoices = await findInvoices(store, { ...FILTERED[filter], search: text || undefined }, PAGE_SIZE + 1, skip)
    const next = invoices.length > PAGE_SIZE ? skip + PAGE_SIZE : undefined
    return { invoices: invoices.slice(0, PAGE_SIZE).map(rowOf), next }
  }

  async function detail(request: Request): Promise<InvoiceDetail> {
    const invoice = found(await store.get(idOf(request)))
    const log = await readDecisions(store.db, [invoice.id])
    return detailOf(invoice, await store.till(), pageOf(siteOf(request, settings), invoice), log)
  }

  async function transfers({ query }: Request): Promise<StarknetTransferList> {
    const { text, filter, skip } = parse(LIST, query)
    const some = await findTransfers(store, { search: text || undefined, held: filter === 'held' }, PAGE_SIZE + 1, skip)
    return { transfers: some.slice(0, PAGE_SIZE), next: some.length > PAGE_SIZE ? skip + PAGE_SIZE : undefined }
  }

  async function assign(request: Request): Promise<object> {
    const { transferId, invoiceId } = parse(ASSIGNMENT, request.body)
    return rowOf(await assignTransfer(store, transferId, invoiceId, deciderOf(request)))
  }

  /** What would follow, for the owner to agree to. */
  async function unassignment({ query }: Request): Promise<{ lines: string[] }> {
    const transfer = await findTransfer(store.db, parse(TRANSFER, query).transferId)
    const invoice = await store.get(transfer?.invoiceId ?? '')
    if (!transfer || !invoice) throw invalid('transferId', 'That transfer belongs to no invoice.')
    return { lines: proposeUnassignment(transfer, invoice, await store.till()).lines }
  }

  async function unassign(request: Request): Promise<object> {
    const { transferId, invoiceId } = parse(ASSIGNMENT, request.body)
    return rowOf(await unassignTransfer(store, transferId, invoiceId, deciderOf(request)))
  }

  async function webhooks({ query }: Request): Promise<WebhookList> {
    const deliveries = await listDeliveries(store.db, parse(DELIVERIES, query))
    return { webhooks: await listWebhooks(store.db), deliveries }
  }

  const refusals = async (): Promise<RefusedList> => refused?.report() ?? { count: 0, latest: [] }

  const takings = (request: Request): Promise<object> => readTakings(store, periodOf(request))

  async function csv(request: Request, response: Response): Promise<void> {
    const period = periodOf(request)
    // A store that is down is found out while the answer can still say so.
    await store.till()
    await exportInvoices(store, period, 'csv', response.attachment('invoices.csv').setTimeout(STALLED_MS))
    response.end()
  }

  const page = { app: 'desk', title: 'Desk', site: { base: site.base, storeName: site.storeName } } as const
  return Router({ strict: true, caseSensitive: true })
    .get('/desk', (_request, response) => sendPage(response, page, assets))
    .get('/desk/', (_request, response) => response.redirect(`${site.base}/desk`))
    .use('/desk/api', gate.guard)
    .get('/desk/api/shop', route(shop))
    .get('/desk/api/invoices', route(list))
    .get('/desk/api/invoices/:id', route(detail))
    .get('/desk/api/starknet', route(transfers))
    .post('/desk/api/starknet/assign', readBody, route(assign))
    .get('/desk/api/starknet/unassign', route(unassignment))
    .post('/desk/api/starknet/unassign', readBody, route(unassign))
    .get('/desk/api/webhooks', route(webhooks))
    .get('/desk/api/refused', route(refusals))
    .get('/desk/api/takings', route(takings))
    .get('/desk/api/invoices.csv', route(csv))
}
