// Finds invoices by Greenfield's filters, newest first.
import { once } from 'node:events'
import type { Request, Response } from 'express'
import { z } from 'zod'
import { UNSTORABLE } from '../../http/body'
import { invalid } from '../../http/errors'
import { fields, oneOf, parse, text } from '../../http/fields'
import type { InvoiceFilter, Invoices } from '../../invoices'
import { type Invoice, STATUSES } from '../../invoices/invoice'

/** How many invoices are in memory at once. A list itself has no limit, since clients take it for whole. */
const BATCH = 200

const searchText = text(1000).refine((given) => !UNSTORABLE.test(given), 'It must not hold a zero byte.')
const whole = (digits: number): z.ZodType<number> => {
  const message = `It must be a whole number of at most ${digits} digits, given once.`
  return z
    .string(message)
    .regex(new RegExp(`^\\d{1,${digits}}$`), message)
    .transform(Number)
}
const repeated = <T>(each: z.ZodType<T>): z.ZodType<T[]> => z.preprocess((given) => [given].flat(), z.array(each))

export const flag = oneOf(['true', 'false']).transform((word) => word === 'true')

const FILTER = fields({
  orderId: repeated(searchText).optional(),
  status: repeated(oneOf([...STATUSES, 'PaidPartial', 'PaidOver', 'PaidLate', 'Marked'])).optional(),
  textSearch: searchText.optional(),
  startDate: whole(11).optional(),
  endDate: whole(11).optional(),
  skip: whole(10).optional(),
  take: whole(10).optional(),
  includePaymentMethods: flag.optional(),
})
type Filter = z.output<typeof FILTER>

/** The query, with a list for a name that is repeated. Express would make an object of a long one. */
export function queryOf(request: Request): Record<string, string | string[]> {
  const query = new Map<string, string | string[]>()
  for (const [given, value] of new URLSearchParams(request.url.replace(/^[^?]*/, ''))) {
    const name = given.replace(/\[\d*\]$/, '').toLowerCase()
    const earlier = query.get(name)
    if (value !== '' || name === 'orderid') query.set(name, earlier === undefined ? value : [earlier, value].flat())
  }
  return Object.fromEntries(query)
}

export function filterOf(request: Request): Filter {
  const filter = parse(FILTER, queryOf(request))
  const { startDate = 0, endDate = Infinity } = filter
  if (startDate > endDate) throw invalid('startDate', 'It must not be after endDate.')
  return filter
}

/** Each batch goes on from the last invoice of the one before, so that new invoices shift nothing. */
export async function* inBatches(invoices: Invoices, asked: Filter): AsyncGenerator<Invoice[]> {
  const { orderId, status, textSearch, startDate, endDate, skip, take = Infinity } = asked
  const filter: InvoiceFilter = {
    orderIds: orderId,
    statuses: status,
    word: textSearch,
    from: startDate === undefined ? undefined : new Date(startDate * 1000),
    // An invoice's time is shown in whole seconds, so the last second belongs to the range.
    before: endDate === undefined ? undefined : new Date((endDate + 1) * 1000),
  }
  let last: Invoice | undefined
  for (let left = take; left > 0; left -= BATCH) {
    const batch = await invoices.find({ ...filter, olderThan: last?.id }, Math.min(left, BATCH), last ? 0 : skip)
    if (batch.length > 0) yield batch
    if (batch.length < BATCH) return
    last = batch.at(-1)
  }
}

/** Writes one JSON array, no faster than the caller reads it. Nothing is sent before the first batch is there. */
export async function sendList<T>(
  response: Response,
  batches: AsyncIterable<T[]>,
  show: (each: T) => object,
): Promise<void> {
  const gone = new AbortController()
  response.type('json').once('close', () => gone.abort())
  let opening = '['
  for await (const batch of batches) {
    const flushed = response.write(opening + batch.map((each) => JSON.stringify(show(each))).join(','))
    opening = ','
    if (!flushed && !response.destroyed) await once(response, 'drain', gone).catch(() => undefined)
    if (response.destroyed) return
  }
  response.end(opening === '[' ? '[]' : ']')
}
