import { MAX_LISTED } from '../../../invoices/webhooks'
import { EVENT_TYPES } from '../../../invoices/webhooks/events'
import { WEBHOOK, WEBHOOK_FIELDS } from '../requests'
import { array, boolean, integer, json, type Operation, orNull, parameter, ref, type Schema, sent } from './parts'
import { string, taken, time, words } from './parts'

const settings = Object.fromEntries(Object.entries(WEBHOOK_FIELDS).map(([name, field]) => [name, taken(field)]))
const events = { everything: boolean(), specificEvents: array(string(), 'Ignored with `everything`.') }
const webhook = { id: string(), ...settings, authorizedEvents: sent(events) }

const ofSomeEvents = {
  afterExpiration: boolean('For `InvoiceReceivedPayment` and `InvoicePaymentSettled`, as are the next two.'),
  paymentMethodId: string(),
  payment: ref('Payment'),
  overPaid: boolean('For `InvoiceProcessing` and `InvoiceSettled`.'),
  manuallyMarked: boolean('For `InvoiceSettled` and `InvoiceInvalid`.'),
  partiallyPaid: boolean('For `InvoiceExpired`.'),
  pullPaymentId: string('For `InvoiceRefund`: the refund’s id.'),
}

export const WEBHOOK_SCHEMAS: Record<string, Schema> = {
  WebhookSettings: taken(WEBHOOK),
  Webhook: sent(webhook),
  Delivery: sent({
    id: string(),
    timestamp: time('When the event was queued'),
    deliveryTime: time('The last attempt'),
    httpCode: orNull(integer()),
    errorMessage: orNull(string()),
    status: words(['HttpSuccess', 'HttpError', 'Failed'], '`Failed` when no answer came.'),
  }),
  Event: sent(
    {
      type: words(EVENT_TYPES),
      deliveryId: string(),
      webhookId: string(),
      originalDeliveryId: string('The same for every delivery of one event to one webhook.'),
      isRedelivery: boolean('Whether the receiver may have had it before.'),
      timestamp: time('When it happened'),
      storeId: words(['shop']),
      invoiceId: string(),
      metadata: { type: 'object', description: 'The invoice’s, as it was then.' },
      ...ofSomeEvents,
    },
    Object.keys(ofSomeEvents),
  ),
}

/** What we post to a shop. */
export const EVENT: Schema = {
  operationId: 'invoiceEvent',
  summary: 'Something has happened to an invoice',
  security: [],
  parameters: [
    parameter('header', 'BTCPay-Sig', string('`sha256=` and the hex HMAC-SHA256 of the body under the secret.')),
  ],
  requestBody: { required: true, content: json(ref('Event')) },
  responses: { '2XX': { description: 'The shop has it. Any other answer is a failed attempt.' } },
}

const ALL = '/stores/shop/webhooks'
const ONE = `${ALL}/{webhookId}`
const DELIVERY = `${ONE}/deliveries/{deliveryId}`

export const WEBHOOK_OPERATIONS: Operation[] = [
  {
    method: 'post',
    path: ALL,
    id: 'createWebhook',
    summary: 'Register a webhook',
    fails: [400],
    takes: ref('WebhookSettings'),
    gives: sent({ ...webhook, secret: string('It is given only here.') }),
  },
  { method: 'get', path: ALL, id: 'listWebhooks', summary: 'List the webhooks', gives: array(ref('Webhook')) },
  { method: 'get', path: ONE, id: 'getWebhook', summary: 'Read a webhook', gives: ref('Webhook') },
  {
    method: 'put',
    path: ONE,
    id: 'updateWebhook',
    summary: 'Replace a webhook’s settings',
    takes: ref('WebhookSettings'),
    gives: ref('Webhook'),
  },
  { method: 'delete', path: ONE, id: 'deleteWebhook', summary: 'Delete a webhook and its deliveries' },
  {
    method: 'get',
    path: `${ONE}/deliveries`,
    id: 'listDeliveries',
    summary: 'List the deliveries that have been tried, newest first',
    parameters: [parameter('query', 'count', integer(`How many to give, at most ${MAX_LISTED}.`))],
    gives: array(ref('Delivery')),
    fails: [422],
  },
  { method: 'get', path: DELIVERY, id: 'getDelivery', summary: 'Read a delivery', gives: ref('Delivery') },
  { method: 'get', path: `${DELIVERY}/request`, id: 'getEvent', summary: 'Read what was sent', gives: ref('Event') },
  {
    method: 'post',
    path: `${DELIVERY}/redeliver`,
    id: 'redeliver',
    summary: 'Send an event again',
    gives: string('The id of the delivery that will carry it.'),
  },
]
