// When an event that was not taken is tried again, if ever. Pure.
import type { Answer } from '../../webhooks/post'
import type { Result } from '../../webhooks/queue'
import type { EventType, InvoiceEvent } from './events'

/** How an event tells its webhook that the invoice has ended. */
export type Ending = 'paid' | 'unpaid'

const ENDINGS: Partial<Record<EventType, Ending>> = {
  InvoiceSettled: 'paid',
  InvoicePaidAfterExpiration: 'paid',
  InvoiceExpired: 'unpaid',
  InvoiceInvalid: 'unpaid',
}

/**
 * `change` is all the events that came about with this one. The last payment in it tells of the sale too: of a late one
 * for WooCommerce, and of any for a webhook that does not ask for `InvoiceSettled`.
 */
export function endingOf(
  event: InvoiceEvent,
  change: InvoiceEvent[],
  asksFor: (type: EventType) => boolean,
): Ending | undefined {
  if (event !== change.findLast(({ type }) => type === 'InvoicePaymentSettled')) return ENDINGS[event.type]
  const tellsOfSale = change.some(
    ({ type }) => type === 'InvoicePaidAfterExpiration' || (type === 'InvoiceSettled' && !asksFor(type)),
  )
  return tellsOfSale ? 'paid' : undefined
}

export interface Waiting {
  type: EventType
  ending: Ending | null
  queuedAt: Date
}

/** What is known of an event's line. */
export interface Line {
  /** Those behind it that tell of an ending, in their order. */
  endings: Waiting[]
  /** Whether the event `isNeededByWooCommerce`, and its webhook has taken one of its type before. */
  takesType: boolean
}

export interface RetryLimits {
  /** For how long a refused event is tried: from when it was queued, and from when its invoice ended. */
  retryForMs: number
  giveWayAfterMs: number
}

const DOWN = [429, 502, 503, 504]

/** Anything else that is not 2xx is a refusal: the shop has seen the event, and may never take it. */
export const isDown = ({ status }: Answer): boolean => status === undefined || DOWN.includes(status)

/** The plugin learns of a late sale only from an `InvoicePaymentSettled` that follows an `InvoiceExpired`. */
export function isNeededByWooCommerce({ type, ending }: Waiting, endings: Waiting[]): boolean {
  if (endings.length === 0) return false
  if (type === 'InvoiceExpired') return endings.every((later) => later.type === 'InvoicePaymentSettled')
  return type === 'InvoicePaymentSettled' && ending === 'paid'
}

/** The plugin listens only at `/wc-api/btcpaygf_default/`, or with that name in the query. */
const isPlugin = (url: string): boolean => url.includes('btcpaygf_default')

/** Whether all that the plugin will learn of a sale is from an `InvoicePaymentSettled`, and the events before that. */
const hasLateSale = (line: Waiting[]): boolean =>
  line.some(({ type, ending }) => type === 'InvoicePaymentSettled' && ending === 'paid') &&
  !line.some(({ type }) => type === 'InvoiceSettled')

/** The ending to which a refused event gives way. News of a sale does so only to other news of the same sale. */
function successorOf({ type, ending }: Waiting, endings: Waiting[]): Waiting | undefined {
  if (ending !== 'paid') return endings[0]
  return type === 'InvoiceSettled' ? undefined : endings.find((later) => later.ending === 'paid')
}

/** The time of the next attempt. Undefined gives the event up. */
export function retryTime(
  event: Waiting & { url: string },
  { answer, at, retryAt: next }: Result,
  line: Line,
  { retryForMs, giveWayAfterMs }: RetryLimits,
): number | undefined {
  if (isDown(answer)) return next
  // The plugin answers every type of event alike, so it would refuse the next one too.
  if (isPlugin(event.url) && hasLateSale([event, ...line.endings])) return next
  const successor = successorOf(event, line.endings)
  if (event.ending === 'paid' && !successor) return next
  if (at - event.queuedAt.getTime() >= retryForMs) return undefined
  // A shop that has taken such an event before may depend on it, and is likely to be failing only for now.
  if (!successor || line.takesType) return next
  const deadline = successor.queuedAt.getTime() + giveWayAfterMs
  return at < deadline ? Math.min(next, deadline) : undefined
}
