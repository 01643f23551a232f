// The bodies that routes take. Each checks a request, and is also its description in openapi.json.
import { z } from 'zod'
import { decimal, fields, list, neededDecimal, oneOf, text } from '../../http/fields'
import { fraction, fromDecimal, isAtLeast } from '../../invoices/fraction'
import { withoutNoise } from '../../invoices/places'
import { LIMITS } from '../../invoices/terms'

export const SPEED_POLICIES = ['HighSpeed', 'MediumSpeed', 'LowMediumSpeed', 'LowSpeed'] as const
export const METADATA_BYTES = 32 * 1024

const ECHOED = 'Only given back.'
const flag = z.boolean('It must be true or false.')
const anyText = z.string('It must be text.')
const positive = decimal.refine((amount) => /[1-9]/.test(amount), 'It must be above zero.').transform(withoutNoise)
const isWebAddress = (url: string): boolean => /^https?:\/\/[^\p{Cc}]+$/iu.test(url) && URL.canParse(url)

export const METHOD_ID = text(50).describe('A token’s symbol and `-CHAIN` or `-STARKNET`, as in `DOT-CHAIN`.')

/** `metadataOf` checks it, in the body whose numbers are still numbers. */
export const METADATA = z.unknown().meta({
  type: 'object',
  description: `The shop’s own, of at most ${METADATA_BYTES} bytes. Invoices can be found by its \`orderId\`.`,
})

export const WITH_METADATA = fields({ metadata: METADATA.optional() })

const CHECKOUT = fields({
  paymentMethods: list(METHOD_ID)
    .optional()
    .describe(
      'The ways to pay. Unless given, all that have a rate; with over a day to pay, only stablecoins and the currency itself.',
    ),
  expirationMinutes: decimal
    .transform(Number)
    .optional()
    .describe(`The time to pay, at most ${LIMITS.minutes}. INVOICE_MINUTES unless given.`),
  paymentTolerance: decimal.optional().describe('How many percent may be missing. INVOICE_TOLERANCE unless given.'),
  redirectURL: text(2000)
    .refine((url) => url === '' || isWebAddress(url), 'It must be a URL that begins with http:// or https://.')
    .optional()
    .describe('The way back to the shop: http or https. `{InvoiceId}` and `{OrderId}` are filled in.'),
  redirectAutomatically: flag.optional().describe('Whether the page goes there by itself once the invoice is paid.'),
  speedPolicy: oneOf(SPEED_POLICIES).optional().describe(`${ECHOED} An invoice settles when its payment is final.`),
  defaultPaymentMethod: text(50).optional().describe(ECHOED),
  defaultLanguage: text(35).optional().describe(ECHOED),
  monitoringMinutes: decimal
    .transform(Number)
    .refine((minutes) => minutes <= LIMITS.minutes, `It may be at most ${LIMITS.minutes}.`)
    .optional()
    .describe('For how long after its expiry a payment can still count. A day, unless given.'),
})

export const NEW_INVOICE = fields({
  amount: neededDecimal('Give an amount. Top-up invoices are not supported.').describe(
    `Above zero, with at most ${LIMITS.amountDigits} digits before the point. It is rounded to its currency’s places.`,
  ),
  currency: text(16).optional().describe('A token’s symbol, or a currency that has a rate. USD unless given.'),
  metadata: METADATA.optional(),
  checkout: CHECKOUT.optional(),
  additionalSearchTerms: list(text(200)).optional().describe('More words by which `textSearch` finds the invoice.'),
})

export const MARK = fields({ status: oneOf(['Settled', 'Invalid']) })

const name = text(200).optional()
const description = text(2000).optional().describe(ECHOED)

export const REFUND = fields({
  name: name.describe(ECHOED),
  description,
  refundVariant: oneOf(['RateThen', 'CurrentRate', 'Fiat', 'Custom', 'OverpaidAmount']).describe(
    '`RateThen` is all that the shop was paid. `CurrentRate` and `Fiat` are its worth at today’s rate, and never ' +
      'more. `Custom` is an amount. `OverpaidAmount` only reports the excess, which goes back by itself.',
  ),
  payoutMethods: list(METHOD_ID).optional().describe('Refund only what was paid in these tokens.'),
  payoutMethodId: METHOD_ID.optional(),
  subtractPercentage: decimal
    .transform(fromDecimal)
    .refine((percent) => !isAtLeast(percent, fraction(100n)), 'It must be below 100.')
    .optional()
    .describe('How many percent the shop keeps.'),
  customAmount: positive.optional().describe('For `Custom`.'),
  customCurrency: text(16)
    .optional()
    .describe('For `Custom`: the invoice’s currency, at the invoice’s rates, or a token that was paid.'),
})

export const PULL_PAYMENT = fields({
  name: name.describe('It must name the order, as in `Refund of order 17; the reason`.'),
  description,
  amount: positive.describe('Above zero.'),
  currency: text(16).describe('The invoice’s currency, or a token that was paid.'),
})

export const WEBHOOK_FIELDS = {
  url: z.string('Give the URL that events are to be sent to.').describe('Where events are posted: http or https.'),
  enabled: flag.optional().describe('One that is not enabled gets no new events, and those that it has wait.'),
  automaticRedelivery: flag.optional().describe('Whether a failed attempt is made again.'),
}

export const WEBHOOK = fields({
  ...WEBHOOK_FIELDS,
  secret: anyText
    .optional()
    .describe('The key of the signature. Unless given, a new webhook gets a random one, and another keeps its own.'),
  authorizedEvents: fields({
    everything: flag.default(true),
    specificEvents: z
      .array(anyText, 'It must be a list of event types.')
      .default([])
      .describe('Ignored with `everything`.'),
  }).optional(),
})
