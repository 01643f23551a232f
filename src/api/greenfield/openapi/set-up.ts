import { array, boolean, integer, number, type Operation, ref, type Schema, sent, string, words } from './parts'

const READY = 'Whether a processor runs and has caught up with the chain, so that invoices are up to date.'

export const SET_UP_SCHEMAS: Record<string, Schema> = {
  Store: sent({
    id: words(['shop']),
    name: string('STORE_NAME.'),
    website: string('Empty.'),
    defaultCurrency: string('For an invoice that names none.'),
    invoiceExpiration: integer('INVOICE_MINUTES, in seconds.'),
    monitoringExpiration: integer('For how many seconds after its expiry a payment can still count.'),
    paymentTolerance: number('INVOICE_TOLERANCE, in percent.'),
    speedPolicy: words(['MediumSpeed']),
    anyoneCanCreateInvoice: { const: false },
    redirectAutomatically: { const: false },
    archived: { const: false },
  }),
}

export const SET_UP_OPERATIONS: Operation[] = [
  {
    method: 'get',
    path: '/health',
    id: 'getHealth',
    summary: 'Ask whether invoices can be made',
    gives: sent({ synchronized: boolean(READY) }),
    fails: [503],
    needsNoKey: true,
  },
  {
    method: 'get',
    path: '/openapi.json',
    id: 'getDescription',
    summary: 'Read this description',
    gives: { type: 'object' },
    needsNoKey: true,
  },
  {
    method: 'get',
    path: '/server/info',
    id: 'getServerInfo',
    summary: 'Read the version and the tokens',
    gives: sent({
      version: string('The version of BTCPay Server whose shapes these are.'),
      onion: string('Empty.'),
      supportedPaymentMethods: array(string()),
      fullySynched: boolean(READY),
      syncStatus: array(
        sent({
          paymentMethodId: string(),
          available: boolean(),
          syncHeight: integer('The last finalized block that a processor has reported.'),
        }),
      ),
    }),
  },
  {
    method: 'get',
    path: '/api-keys/current',
    id: 'getCurrentKey',
    summary: 'Read what the key may do',
    gives: sent({ apiKey: string(), label: string(), permissions: array(string(), 'Every key has the same.') }),
  },
  { method: 'get', path: '/stores', id: 'listStores', summary: 'List the one store', gives: array(ref('Store')) },
  { method: 'get', path: '/stores/shop', id: 'getStore', summary: 'Read the store', gives: ref('Store') },
  {
    method: 'get',
    path: '/stores/shop/payment-methods',
    id: 'listPaymentMethods',
    summary: 'List the tokens',
    gives: array(sent({ paymentMethodId: string(), enabled: { const: true } })),
  },
]
