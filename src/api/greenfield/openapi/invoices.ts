import { STATUSES } from '../../../invoices/invoice'
import { LIMITS } from '../../../invoices/terms'
import { SPEED_POLICIES } from '../create'
import { METADATA_BYTES } from '../metadata'
import { REFUND_VARIANTS } from '../refunds'
import { array, boolean, decimal, integer, link, number, numeric, type Operation, orNull, parameter } from './parts'
import { ref, type Schema, sent, string, taken, time, words } from './parts'

const DETAILS = ['PaidPartial', 'PaidOver', 'PaidLate', 'Marked']
const ECHOED = 'Only given back.'
const methodId = string('A token’s symbol and `-CHAIN` or `-STARKNET`, as in `DOT-CHAIN`.')
const metadata: Schema = {
  type: 'object',
  description: `The shop’s own, of at most ${METADATA_BYTES} bytes. Invoices can be found by its \`orderId\`.`,
}

export const INVOICE_SCHEMAS: Record<string, Schema> = {
  NewInvoice: taken(
    {
      amount: numeric(
        `Above zero, with at most ${LIMITS.amountDigits} digits before the point. It is rounded to its currency’s places.`,
      ),
      currency: string('A token’s symbol, or a currency that has a rate. USD unless given.'),
      metadata,
      checkout: taken({
        paymentMethods: array(
          methodId,
          'The ways to pay. Unless given, all that have a rate; with over a day to pay, only stablecoins and the currency itself.',
        ),
        expirationMinutes: number(`The time to pay, at most ${LIMITS.minutes}. INVOICE_MINUTES unless given.`),
        paymentTolerance: number('How many percent may be missing. INVOICE_TOLERANCE unless given.'),
        redirectURL: string('The way back to the shop: http or https. `{InvoiceId}` and `{OrderId}` are filled in.'),
        redirectAutomatically: boolean('Whether the page goes there by itself once the invoice is paid.'),
        speedPolicy: words(SPEED_POLICIES, `${ECHOED} An invoice settles when its payment is final.`),
        monitoringMinutes: number('For how long after its expiry a payment can still count. A day, unless given.'),
        defaultPaymentMethod: string(ECHOED),
        defaultLanguage: string(ECHOED),
      }),
      additionalSearchTerms: array(string(), 'More words by which `textSearch` finds the invoice.'),
    },
    ['amount'],
  ),
  Invoice: sent(
    {
      id: string('A secret between the shop and the buyer: whoever has it can name the refund address.'),
      storeId: words(['shop']),
      type: words(['Standard']),
      amount: decimal('The price.'),
      paidAmount: decimal('What all payments are worth in `currency`, final or not.'),
      currency: string(),
      status: words(STATUSES),
      additionalStatus: words(['None', ...DETAILS]),
      availableStatusesForManualMarking: array(words(['Settled', 'Invalid'])),
      checkoutLink: link('The page to send the buyer to.'),
      createdTime: time('When it was made'),
      expirationTime: time('The end of the time to pay'),
      monitoringExpiration: time('`expirationTime` plus `monitoringMinutes`, after which a payment is owed back'),
      archived: { const: false },
      metadata,
      checkout: sent({
        paymentMethods: array(methodId),
        expirationMinutes: number(),
        paymentTolerance: number(),
        redirectURL: orNull(string()),
        redirectAutomatically: boolean(),
        speedPolicy: words(SPEED_POLICIES),
        monitoringMinutes: number(),
        defaultPaymentMethod: orNull(methodId),
        defaultLanguage: orNull(string()),
        lazyPaymentMethods: { const: false },
      }),
      receipt: sent({ enabled: { const: false }, showQR: { const: false }, showPayments: { const: false } }),
      paymentMethods: array(ref('InvoicePaymentMethod'), 'Only with `includePaymentMethods`.'),
    },
    ['paymentMethods'],
  ),
  InvoicePaymentMethod: sent({
    paymentMethodId: methodId,
    currency: string('The token’s symbol. The amounts here are in whole tokens.'),
    destination: string('The invoice’s address, or on Starknet the shop’s own. It is the same for every token.'),
    paymentLink: string('Empty: wallets for Polkadot have no common form of link.'),
    rate: decimal('What one token is worth in the invoice’s currency.'),
    amount: decimal('The price in this token. On Starknet exactly this must be sent.'),
    due: decimal('What is still to pay. It is negative after an overpayment.'),
    totalPaid: decimal('What the payments in all tokens are worth in this one.'),
    paymentMethodPaid: decimal('What was paid in this token.'),
    paymentMethodFee: decimal('Always 0.'),
    paymentMethod: string('Greenfield 1’s name for `paymentMethodId`.'),
    cryptoCode: string('Greenfield 1’s name for `currency`.'),
    networkFee: decimal('Greenfield 1’s name for `paymentMethodFee`.'),
    activated: boolean('False when it must not be paid: the payer key, or a Starknet setting, has changed.'),
    payments: array(ref('Payment')),
    additionalData: sent(
      {
        decimals: integer(),
        assetId: orNull(integer('On the seller chain. Null for the chain’s own token.')),
        contract: string('On Starknet.'),
        chainId: string('On Starknet, such as `SN_MAIN`.'),
      },
      ['assetId', 'contract', 'chainId'],
    ),
  }),
  Payment: sent({
    id: string('The transaction’s hash, if there is one, and then the event’s id.'),
    receivedDate: time('The block’s time'),
    value: decimal('In whole tokens.'),
    fee: decimal('Always 0.'),
    status: words(['Processing', 'Settled'], '`Settled` once the block is final.'),
    destination: string(),
  }),
  NewRefund: taken(
    {
      refundVariant: words(
        REFUND_VARIANTS,
        '`RateThen` is all that the shop was paid. `CurrentRate` and `Fiat` are its worth at today’s rate, and never ' +
          'more. `Custom` is an amount. `OverpaidAmount` only reports the excess, which goes back by itself.',
      ),
      customAmount: numeric('For `Custom`.'),
      customCurrency: string('For `Custom`: the invoice’s currency, at the invoice’s rates, or a token that was paid.'),
      subtractPercentage: numeric('How many percent the shop keeps.'),
      payoutMethods: array(methodId, 'Refund only what was paid in these tokens.'),
      payoutMethodId: methodId,
      name: string(ECHOED),
      description: string(ECHOED),
    },
    ['refundVariant'],
  ),
  Refund: sent({
    id: string('The reference of each token’s refund, joined by dashes, or `excess`.'),
    name: string(),
    description: string(),
    amount: decimal('In the token, or in the invoice’s currency when there are several.'),
    currency: string(),
    amounts: array(sent({ amount: decimal('In whole tokens.'), currency: string(), paymentMethodId: methodId })),
    startsAt: time('When it was asked for'),
    expiresAt: { type: 'null' },
    archived: { const: false },
    autoApproveClaims: boolean('False when it waits for the operator.'),
    viewLink: link('The invoice’s page, where the buyer names an address.'),
  }),
}

const withMethods = parameter('query', 'includePaymentMethods', boolean('Adds `paymentMethods`.'))

const OF_ONE_INVOICE: Operation[] = [
  {
    method: 'get',
    path: '',
    id: 'getInvoice',
    summary: 'Read an invoice',
    parameters: [withMethods],
    gives: ref('Invoice'),
    fails: [400, 422],
  },
  {
    method: 'put',
    path: '',
    id: 'updateInvoice',
    summary: 'Replace an invoice’s metadata',
    takes: taken({ metadata }),
    gives: ref('Invoice'),
    fails: [400],
  },
  {
    method: 'get',
    path: '/payment-methods',
    id: 'getInvoicePaymentMethods',
    summary: 'Read the address, and what is due and paid in each token',
    gives: array(ref('InvoicePaymentMethod')),
  },
  {
    method: 'post',
    path: '/status',
    id: 'markInvoice',
    summary: 'Mark an invoice',
    description: '`Settled` gives what was paid to the shop, and `Invalid` to the buyer, unless that has been decided.',
    takes: taken({ status: words(['Settled', 'Invalid']) }, ['status']),
    gives: ref('Invoice'),
    fails: [400],
  },
  {
    method: 'post',
    path: '/refund',
    id: 'refundInvoice',
    summary: 'Ask for a refund after a sale',
    description: 'It is sent once the operator has agreed and the buyer has named an address.',
    takes: ref('NewRefund'),
    gives: ref('Refund'),
    fails: [400],
  },
]

export const INVOICE_OPERATIONS: Operation[] = [
  {
    method: 'post',
    path: '/stores/shop/invoices',
    id: 'createInvoice',
    summary: 'Make an invoice',
    parameters: [
      parameter('header', 'Idempotency-Key', string('The same key with the same body gives the same invoice.')),
    ],
    takes: ref('NewInvoice'),
    gives: ref('Invoice'),
    fails: [400],
  },
  {
    method: 'get',
    path: '/stores/shop/invoices',
    id: 'listInvoices',
    summary: 'List invoices, newest first',
    parameters: [
      parameter('query', 'orderId', array(string(), 'Any of these.')),
      parameter('query', 'status', array(words([...STATUSES, ...DETAILS]), 'Any of these.')),
      parameter('query', 'textSearch', string('A whole id, address, transaction hash, search term or metadata value.')),
      parameter('query', 'startDate', time('The first moment')),
      parameter('query', 'endDate', time('The last moment')),
      parameter('query', 'skip', integer('How many to leave out.')),
      parameter('query', 'take', integer('How many to give. All, unless given.')),
      withMethods,
    ],
    gives: array(ref('Invoice')),
    fails: [400, 422],
  },
  ...OF_ONE_INVOICE.map((each) => ({ ...each, path: `/stores/shop/invoices/{invoiceId}${each.path}` })),
  ...OF_ONE_INVOICE.map((each) => ({ ...each, path: `/invoices/{invoiceId}${each.path}`, id: `${each.id}ById` })),
  {
    method: 'post',
    path: '/stores/shop/pull-payments',
    id: 'refundOrder',
    summary: 'Ask for a refund as the WooCommerce plugin does',
    description: 'A `Custom` refund of the one paid invoice with that `orderId`. No other pull payment is supported.',
    takes: taken(
      {
        name: string('Such as `Refund of order 17; the reason`.'),
        amount: numeric('Above zero.'),
        currency: string('The invoice’s currency, or a token that was paid.'),
      },
      ['name', 'amount', 'currency'],
    ),
    gives: ref('Refund'),
    fails: [400, 404, 409],
  },
]
