import type { Settings } from '../config/settings'
import * as is from '../config/values'
import { createInvoices, type Invoices } from '../invoices'
import { createRates } from '../invoices/rates'
import { tellInvoice } from '../invoices/reports/story'
import { LIMITS, tokenNamesIn } from '../invoices/terms'
import type { Context } from '../service/context'
import { payerIfKnown } from '../service/payer-account'
import { systemClock } from '../support/clock'
import { messageOf, UsageError } from '../support/errors'
import { jsonLine } from '../support/terminal'
import { explainRefusal } from './invoice-refusal'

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

function readMinutes(text: string | undefined): number | undefined {
  if (text === undefined) return undefined
  try {
    return is.minutes(LIMITS.minutes)(text)
  } catch (error) {
    throw new UsageError(`--minutes ${messageOf(error)}`)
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
  const settings = context.settings()
  const [origin, minutes] = [originOf(settings), readMinutes(options.minutes)]
  const tokens = async (): Promise<string[]> => tokenNamesIn(await invoices.offered())
  // The store would not have opened without these settings.
  const rates = createRates({ settings: settings.invoices!.rates, tokens, clock: systemClock, log })
  const invoices: Invoices = createInvoices({ settings, store, rates, payer: await payerIfKnown(context) })
  const methods = options.methods?.split(',').map((id) => id.trim())
  const invoice = await invoices.create({ amount, currency, minutes, methods, metadata })

  const checkoutLink = `${origin}/i/${invoice.id}`
  print(options.json ? jsonLine({ ...tellInvoice(invoice, await invoices.offered()), checkoutLink }) : checkoutLink)
  if (!context.settings().publicUrl) process.stderr.write('Set PUBLIC_URL for a link that others can open.\n')
}

export const run: typeof makeInvoice = (...args) => makeInvoice(...args).catch(explainRefusal)
