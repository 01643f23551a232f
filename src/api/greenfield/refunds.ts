// A refund after a sale is a request: nothing is sent until the operator agrees and the buyer has named an address. Its
// part on Starknet is owed there, and is paid by hand.
import { randomBytes } from 'node:crypto'
import { type Request, Router } from 'express'
import type { z } from 'zod'
import type { Settings } from '../../config/settings'
import { exactBody } from '../../http/body'
import { GreenfieldError, invalid, notSupported } from '../../http/errors'
import { parse } from '../../http/fields'
import { deciderOf } from '../../http/gate'
import { route } from '../../http/route'
import { withRefund } from '../../invoices/actions'
import { assessmentOf } from '../../invoices/books'
import { dividedBy, type Fraction, fraction, fromDecimal, isAtLeast } from '../../invoices/fraction'
import { minus, ONE, times, toDecimal } from '../../invoices/fraction'
import type { Invoice } from '../../invoices/invoice'
import { methodsOf, pickMethod } from '../../invoices/methods'
import { withStarknetRefund } from '../../invoices/starknet/refunds'
import { amountWorth } from '../../invoices/status'
import { LIMITS } from '../../invoices/terms'
import { unixTime } from '../../invoices/webhooks/body'
import { formatAmount, formatMoney } from '../../support/amount'
import type { Clock } from '../../support/clock'
import { found, idOf, ofInvoice } from './invoices'
import { pageOf, siteOf } from './links'
import { type AnyMethod, idOfMethod, methodsIn } from './refund-amounts'
import { allPaid, atRates, leftIn, nonRefundable, type Part, partsWorth, scaled, worthOf } from './refund-amounts'
import { PULL_PAYMENT, REFUND } from './requests'
import type { Shop } from './shop'

const HUNDRED = fraction(100n)

type Asked = z.output<typeof REFUND>

/** The WooCommerce plugin names a refund `Refund of order 17; the reason`, with the first words in the shop's language. */
const orderIdIn = (name = ''): string | undefined =>
  (/^Refund of order ([^;]+);/.exec(name) ?? /^[^;]+?([!-:<-~]+);/.exec(name))?.[1]

function methodsAsked({ terms }: Invoice, { payoutMethods, payoutMethodId }: Asked): AnyMethod[] {
  const path = payoutMethods ? 'payoutMethods' : 'payoutMethodId'
  const named = (payoutMethods ?? (payoutMethodId ? [payoutMethodId] : [])).map(
    (id) => pickMethod(id, methodsOf(terms.methods, terms.starknet?.methods), path).id,
  )
  const all = methodsIn(terms)
  return named.length > 0 ? [...new Set(named)].flatMap((id) => all.filter((each) => idOfMethod(each) === id)) : all
}

/** `amount` is in the invoice's currency or in one of its tokens. `paths` name the two fields for an error. */
function customParts(
  invoice: Invoice,
  methods: AnyMethod[],
  amount: Fraction,
  currency: string,
  paths: string[],
): Part[] {
  const [amountPath = '', currencyPath = ''] = paths
  const { terms } = invoice
  const isCurrency = (name: string): boolean => name.toUpperCase() === currency.toUpperCase()
  const tooMuch = (most: string): Error => invalid(amountPath, `At most ${most} is left to refund.`)
  if (isCurrency(terms.currency)) {
    const parts = partsWorth(invoice, methods, amount)
    if (parts) return parts
    throw tooMuch(`${toDecimal(worthOf(leftIn(invoice, methods)), LIMITS.amountPlaces)} ${terms.currency}`)
  }
  // A token can have been paid on both chains.
  const named = methods.filter(({ name }) => isCurrency(name))
  const [method] = named
  if (!method) throw invalid(currencyPath, `It must be ${terms.currency}, or a token that the invoice was paid in.`)
  const planck = times(amount, fraction(10n ** BigInt(method.decimals)))
  if (planck.under !== 1n) throw invalid(amountPath, `${method.name} has ${method.decimals} decimal places.`)
  const [worth, most] = [times(amount, method.rate), worthOf(leftIn(invoice, named))]
  const parts = isAtLeast(most, worth) && partsWorth(invoice, named, worth)
  if (!parts) throw tooMuch(formatMoney(amountWorth(most, method), method))
  return parts
}

function partsOf(invoice: Invoice, asked: Asked, ratesNow: Map<string, Fraction> | undefined): Part[] {
  const { refundVariant, customAmount, customCurrency } = asked
  const methods = methodsAsked(invoice, asked)
  if (refundVariant !== 'Custom') {
    const paid = allPaid(invoice, methods)
    return ratesNow ? atRates(paid, ratesNow) : paid
  }
  if (!customAmount) throw invalid('customAmount', 'The variant Custom needs an amount.')
  if (!customCurrency) throw invalid('customCurrency', 'The variant Custom needs a currency.')
  return customParts(invoice, methods, fromDecimal(customAmount), customCurrency, ['customAmount', 'customCurrency'])
}

/** An excess is the buyer's already, and goes back with no request. */
function excessOf(invoice: Invoice, { subtractPercentage }: Asked): Part[] {
  const { owner, shares, starknetShares } = assessmentOf(invoice)
  const parts = methodsIn(invoice.terms).map((method) => ({
    method,
    planck: 'contract' in method ? (starknetShares.buyer.get(method.contract) ?? 0n) : shares.buyer.of(method.assetId),
  }))
  const excess = parts.filter(({ planck }) => planck > 0n)
  if (owner !== 'shop' || excess.length === 0) throw invalid('refundVariant', 'The invoice is not overpaid.')
  if (subtractPercentage?.over) throw invalid('subtractPercentage', 'An excess goes back whole.')
  return excess
}

interface Made {
  id: string
  invoice: Invoice
  parts: Part[]
  needsApproval: boolean
}

export function createRefundRoutes({ invoices, store, rates }: Shop, settings: Settings, clock: Clock): Router {
  /** The amounts are worked out while the invoice is locked, so that two requests cannot both take what is left. */
  async function requestRefund(request: Request, id: string, partsFor: (invoice: Invoice) => Part[]): Promise<Made> {
    let parts: (Part & { ref: string })[] = []
    const withRefunds = (before: Invoice): Invoice => {
      if (before.decisions.owner !== 'shop') throw nonRefundable('The shop has not been paid for this invoice.')
      parts = partsFor(before)
        .filter(({ planck }) => planck > 0n)
        // In the order of the event that tells of it.
        .sort((a, b) => Number('contract' in a.method) - Number('contract' in b.method))
        .map((part) => ({ ...part, ref: randomBytes(8).toString('hex') }))
      if (parts.length === 0) throw nonRefundable('Nothing is left to refund in those tokens.')
      return parts.reduce((invoice, { planck, method, ref }) => {
        return 'contract' in method
          ? withStarknetRefund(invoice, { ref, contract: method.contract, planck, requestedAt: clock.now() })
          : withRefund(invoice, { planck, assetId: method.assetId }, { ref, now: clock.now() })
      }, before)
    }
    const invoice = found(await store.change(id, withRefunds, deciderOf(request)))
    const refs = parts.map(({ ref }) => ref)
    return { id: refs.join('-'), invoice, parts, needsApproval: true }
  }

  /** Greenfield calls a refund a pull payment: money that the receiver claims on a page. */
  function pullPaymentData(made: Made, site: string, words: Pick<Asked, 'name' | 'description'>): object {
    const { id, invoice, parts, needsApproval } = made
    const amounts = parts.map(({ method, planck }) => ({
      amount: formatAmount(planck, method.decimals),
      currency: method.name,
      paymentMethodId: idOfMethod(method),
    }))
    const inAll = { amount: toDecimal(worthOf(parts), LIMITS.amountPlaces), currency: invoice.terms.currency }
    const { amount, currency } = (amounts.length === 1 && amounts[0]) || inAll
    return {
      id,
      name: words.name ?? 'Refund',
      description: words.description ?? '',
      amount,
      currency,
      amounts,
      startsAt: unixTime(clock.now()),
      expiresAt: null,
      archived: false,
      autoApproveClaims: !needsApproval,
      viewLink: pageOf(site, invoice),
    }
  }

  async function refundInvoice(request: Request): Promise<object> {
    const [site, asked] = [siteOf(request, settings), parse(REFUND, exactBody(request))]
    const { refundVariant, subtractPercentage } = asked
    for (const field of ['customAmount', 'customCurrency'] as const) {
      if (refundVariant !== 'Custom' && asked[field]) throw invalid(field, 'It is only for the variant Custom.')
    }
    const invoice = found(await invoices.get(idOf(request)))
    if (refundVariant === 'OverpaidAmount') {
      const excess = { id: 'excess', invoice, parts: excessOf(invoice, asked), needsApproval: false }
      return pullPaymentData(excess, site, asked)
    }
    const isAtCurrentRate = refundVariant === 'CurrentRate' || refundVariant === 'Fiat'
    const ratesNow = isAtCurrentRate ? await rates.in(invoice.terms.currency) : undefined
    const share = subtractPercentage ? minus(ONE, dividedBy(subtractPercentage, HUNDRED)) : ONE
    const made = await requestRefund(request, invoice.id, (locked) => scaled(partsOf(locked, asked, ratesNow), share))
    return pullPaymentData(made, site, asked)
  }

  /** The WooCommerce plugin refunds by a pull payment, which names no invoice. Its name is all that links the two. */
  async function refundOrder(request: Request): Promise<object> {
    const [site, asked] = [siteOf(request, settings), parse(PULL_PAYMENT, exactBody(request))]
    const orderId = orderIdIn(asked.name)
    if (!orderId) throw notSupported('A pull payment whose name is not like "Refund of order 17; the reason"')
    const [invoice, another] = await invoices.find({ orderIds: [orderId], sold: true }, 2)
    if (!invoice) throw nonRefundable('No paid invoice has that order’s number as its orderId.')
    if (another) {
      const message = 'Several paid invoices have that orderId. Refund the right one by its own refund route.'
      throw new GreenfieldError(409, 'ambiguous-order', message)
    }
    const made = await requestRefund(request, invoice.id, (locked) =>
      customParts(locked, methodsIn(locked.terms), fromDecimal(asked.amount), asked.currency, ['amount', 'currency']),
    )
    return pullPaymentData(made, site, asked)
  }

  return Router()
    .post(ofInvoice('/refund'), route(refundInvoice))
    .post('/stores/shop/pull-payments', route(refundOrder))
}
