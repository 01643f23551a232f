import { namedTokens } from '../api/greenfield/payment-methods'
import type { InvoiceSettings, Settings } from '../config/settings'
import * as is from '../config/values'
import type { Till } from '../invoices/invoice'
import { createRates } from '../invoices/rates'
import { asOffered } from '../invoices/store/till'
import { type Asked, LIMITS, priceOf, tokenNamesIn } from '../invoices/terms'
import { tillForSelling } from '../invoices/till'
import { tellInvoice } from '../ops/desk/invoices/story'
import { jsonLine } from '../ops/desk/text'
import { systemClock } from '../support/clock'
import { messageOf, UsageError } from '../support/errors'
import type { Context } from './context'
import { explainRefusal } from './invoice-refusal'
import { payerIfKnown } from './payer'

interface Options {
  orderId?: string
  description?: string
  minutes?: string
  methods?: string
  json?: true
}

const LONGEST_TEXT = 1000

function readText(flag: string, text: string | undefined): string | undefined {
  if (text === undefined || (text.trim() !== '' && text.length <= LONGEST_TEXT)) return text
  throw new UsageError(`${flag} must be from 1 to ${LONGEST_TEXT} characters.`)
}

function readMinutes(text: string | undefined, { minutes }: InvoiceSettings): number {
  if (text === undefined) return minutes
  try {
    return is.minutes(LIMITS.minutes)(text)
  } catch (error) {
    throw new UsageError(`--minutes ${messageOf(error)}`)
  }
}

function readMethods(text: string | undefined, till: Till): Pick<Asked, 'tokens' | 'starknetTokens'> {
  try {
    return namedTokens(text?.split(',').map((id) => id.trim()) ?? [], till, () => '')
  } catch (error) {
    throw new UsageError(`--methods: ${messageOf(error)}`)
  }
}

/** Without PUBLIC_URL, where a browser on this machine finds the pages. */
function originOf({ publicUrl, listenHost = '::', webPort }: Settings): string {
  if (publicUrl) return publicUrl
  if (webPort === 0) throw new UsageError('WEB_PORT is 0, so there is no telling where the page is. Set PUBLIC_URL.')
  const host = ['::', '0.0.0.0'].includes(listenHost) ? 'localhost' : listenHost
  return `http://${host.includes(':') ? `[${host}]` : host}:${webPort}`
}

async function makeInvoice(context: Context, [amount = '', currency = '']: string[], options: Options): Promise<void> {
  const { log, print } = context
  const metadata = {
    orderId: readText('--order-id', options.orderId),
    itemDesc: readText('--description', options.description),
  }
  const store = await context.invoices()
  // The store would not have opened without them.
  const settings = context.settings().invoices!
  const [origin, minutes] = [originOf(context.settings()), readMinutes(options.minutes, settings)]
  const keys = { ...context.settings().seller, payer: await payerIfKnown(context) }
  const till = asOffered(await tillForSelling(store, keys), settings)
  const tokens = async (): Promise<string[]> => tokenNamesIn(till)
  const rates = createRates({ settings: settings.rates, tokens, clock: systemClock, log })
  const asked = { amount, currency, minutes, tolerance: settings.tolerance, ...readMethods(options.methods, till) }
  const price = await priceOf(asked, till, rates)
  const invoice = await store.create({ price, metadata, checkout: {} })

  const checkoutLink = `${origin}/i/${invoice.id}`
  print(options.json ? jsonLine({ ...tellInvoice(invoice, till), checkoutLink }) : checkoutLink)
  if (!context.settings().publicUrl) process.stderr.write('Set PUBLIC_URL for a link that others can open.\n')
}

export const run: typeof makeInvoice = (...args) => makeInvoice(...args).catch(explainRefusal)
