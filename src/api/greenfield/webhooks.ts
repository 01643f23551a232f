import { type Request, Router } from 'express'
import { z } from 'zod'
import { GreenfieldError } from '../../http/errors'
import { fields, parse } from '../../http/fields'
import { deciderOf } from '../../http/gate'
import { route } from '../../http/route'
import type { InvoiceStore } from '../../invoices/store'
import { createWebhook, deleteWebhook, getWebhook, listWebhooks, updateWebhook } from '../../invoices/webhooks'
import { type Delivery, deliveryBody, listDeliveries, MAX_LISTED, redeliver } from '../../invoices/webhooks'
import { unixTime } from '../../invoices/webhooks/body'
import type { Clock } from '../../support/clock'
import { WEBHOOK } from './requests'

const NOT_A_COUNT = 'It must be a whole number.'
const ListQuery = fields({ count: z.string(NOT_A_COUNT).regex(/^\d*$/, NOT_A_COUNT).optional() })

function found<T>(value: T | undefined, what: 'webhook' | 'webhook delivery'): T {
  if (value !== undefined) return value
  throw new GreenfieldError(404, `${what.replace(' ', '')}-not-found`, `The ${what} was not found.`)
}

function deliveryData({ id, queuedAt, attemptedAt, httpCode, error }: Delivery): object {
  return {
    id,
    timestamp: unixTime(queuedAt),
    deliveryTime: unixTime(attemptedAt ?? queuedAt),
    httpCode,
    errorMessage: error,
    status: error === null ? 'HttpSuccess' : httpCode === null ? 'Failed' : 'HttpError',
  }
}

/** For `stores/shop/webhooks`, behind the check of the key. */
export function createWebhookRoutes({ store, clock }: { store: Pick<InvoiceStore, 'db'>; clock: Clock }): Router {
  const webhookOf = async ({ params: { webhookId = '' } }: Request) =>
    found(await getWebhook(store.db, webhookId), 'webhook')

  /** Greenfield has no status for a delivery that has not been tried, so only `redeliver` finds one. */
  async function deliveryOf(request: Request, attempted = true): Promise<Delivery> {
    const filter = { webhookId: (await webhookOf(request)).id, id: request.params.deliveryId, attempted }
    return found((await listDeliveries(store.db, filter))[0], 'webhook delivery')
  }

  const list = route(() => listWebhooks(store.db))
  const create = route((request) =>
    createWebhook(store.db, parse(WEBHOOK, request.body), clock.now(), deciderOf(request)),
  )
  const update = route(async (request) => {
    const [id, wanted] = [request.params.webhookId ?? '', parse(WEBHOOK, request.body)]
    return found(await updateWebhook(store.db, id, wanted, clock.now(), deciderOf(request)), 'webhook')
  })
  const remove = route(
    async (request) => void (await deleteWebhook(store.db, (await webhookOf(request)).id, deciderOf(request))),
  )

  const deliveries = route(async (request) => {
    const limit = Number(parse(ListQuery, request.query).count || MAX_LISTED)
    const filter = { webhookId: (await webhookOf(request)).id, attempted: true, limit }
    return (await listDeliveries(store.db, filter)).map(deliveryData)
  })
  const delivery = route(async (request) => deliveryData(await deliveryOf(request)))
  const sentBody = route(async (request, response) => {
    const body = await deliveryBody(store.db, (await deliveryOf(request)).id)
    response.type('json').send(found(body, 'webhook delivery'))
  })
  const again = route(async (request) =>
    found(await redeliver(store.db, (await deliveryOf(request, false)).id, clock.now()), 'webhook delivery'),
  )

  return Router()
    .get('/', list)
    .post('/', create)
    .get('/:webhookId', route(webhookOf))
    .put('/:webhookId', update)
    .delete('/:webhookId', remove)
    .get('/:webhookId/deliveries', deliveries)
    .get('/:webhookId/deliveries/:deliveryId', delivery)
    .get('/:webhookId/deliveries/:deliveryId/request', sentBody)
    .post('/:webhookId/deliveries/:deliveryId/redeliver', again)
}
