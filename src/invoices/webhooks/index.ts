export {
  type Delivery,
  deliveryBody,
  listDeliveries,
  MAX_LISTED,
  redeliver,
  type WebhookFigures,
  webhookFigures,
} from './deliveries'
export { createWebhook, deleteWebhook, getWebhook, listWebhooks, updateWebhook } from './registry'
export { startInvoiceWebhooks } from './sender'
