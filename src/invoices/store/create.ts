import { randomBytes } from 'node:crypto'
import { base58Encode } from '@polkadot/util-crypto'
import type { DataSource, EntityManager } from 'typeorm'
import { deriveAccount } from '../../chain/derivative'
import type { Clock } from '../../support/clock'
import { addressesInSlot, addressNumber, pathOf, SLOT_MS, slotAt } from '../addresses'
import { Refusal } from '../errors'
import type { Invoice, Till } from '../invoice'
import { offerStarknet } from '../starknet/offer'
import type { Price } from '../terms'
import type { InvoiceObserver } from './observers'
import { changingColumns, fromRow, type InvoiceRow, toJson } from './rows'
import { readTill } from './till'

export interface Draft extends Pick<Invoice, 'metadata' | 'checkout'> {
  price: Price
  /** With a key that has been used, the invoice that it made is given again, if the request's hash is the same. */
  idempotency?: Idempotency
}

export interface Idempotency {
  key: string
  requestHash: string
}

export interface CreateOptions {
  db: DataSource
  clock: Clock
  sleep(ms: number): Promise<unknown>
  random(limit: number): number
  perSecond: number
  observe: InvoiceObserver
}

/** More requests than could be served in this time are refused at once. */
const LONGEST_WAIT_SECONDS = 20
const ID_BYTES = 20

export const NOT_READY = 'The processor has not yet caught up with the chain. Try again shortly.'

/** The invoice that an idempotency key has made, if any. */
export async function madeBefore(
  db: Pick<DataSource, 'query'>,
  { key, requestHash }: Idempotency,
): Promise<Invoice | undefined> {
  type Row = InvoiceRow & { request_hash: string }
  const [row] = await db.query<Row[]>('SELECT * FROM invoices.invoice WHERE idempotency_key = $1', [key])
  if (!row || row.request_hash === requestHash) return row && fromRow(row)
  throw new Refusal('KeyReused', 'This Idempotency-Key has been used for another request.', 'Idempotency-Key')
}

function newInvoice({ price, metadata, checkout }: Draft, till: Till, number: number, now: number): Invoice {
  const { lifetimeMs, starknet: _, ...asked } = price
  const path = pathOf(number)
  return {
    id: base58Encode(randomBytes(ID_BYTES)),
    ...{ payer: till.payer, path, address: deriveAccount(till.payer, path), metadata, checkout },
    terms: { ...asked, createdAt: now, expiresAt: now + lifetimeMs, afterHeight: till.height },
    ...{ decisions: {}, refunds: [], payments: [], outflows: [], holds: [] },
    status: 'New',
    additionalStatus: 'None',
  }
}

async function insert(tx: EntityManager, invoice: Invoice, number: number, idempotency?: Idempotency): Promise<void> {
  const { address, payer, terms, checkout } = invoice
  const [[{ seq }]] = await tx.query<[[{ seq: string }]]>('UPDATE invoices.counter SET seq = seq + 1 RETURNING seq')
  const row = {
    ...changingColumns(invoice),
    ...{ seq, address, payer, terms, checkout, address_number: number },
    ...{ created_at: new Date(terms.createdAt), expires_at: new Date(terms.expiresAt) },
    ...{ idempotency_key: idempotency?.key, request_hash: idempotency?.requestHash },
  }
  await tx.query('INSERT INTO invoices.invoice SELECT * FROM json_populate_record(NULL::invoices.invoice, $1)', [
    toJson(row),
  ])
}

/** Makes invoices, one at a time, each with an address that no store of this key has given out. */
export function createMaker({
  db,
  clock,
  sleep,
  random,
  perSecond,
  observe,
}: CreateOptions): (draft: Draft) => Promise<Invoice> {
  // The store may be new or restored, and the one before it may have given out addresses in this very slot.
  const firstSlot = slotAt(clock.now())
  /** Remembered in case the store goes back in time while we run. */
  let lastNumber = -1
  let queue: Promise<unknown> = Promise.resolve()
  let waiting = 0

  /** Undefined when the slot has no address left. */
  async function nextNumber(tx: EntityManager, slot: number): Promise<number | undefined> {
    if (slot === firstSlot) return undefined
    const [first, end] = [addressNumber(slot, 0), addressNumber(slot, addressesInSlot(perSecond))]
    const [{ last }] = await tx.query<[{ last: string | null }]>(
      'SELECT max(address_number) AS last FROM invoices.invoice WHERE address_number >= $1 AND address_number < $2',
      [first, end],
    )
    const next = Math.max(first, Number(last) + 1, lastNumber < end ? lastNumber + 1 : 0)
    return next < end ? (lastNumber = next) : undefined
  }

  async function tryOnce(tx: EntityManager, draft: Draft): Promise<Invoice | undefined> {
    await tx.query('SELECT FROM invoices.counter FOR UPDATE')
    const earlier = draft.idempotency && (await madeBefore(tx, draft.idempotency))
    if (earlier) return earlier
    const till = await readTill(tx)
    if (!till) throw new Refusal('NotReady', NOT_READY)
    const now = clock.now()
    const number = await nextNumber(tx, slotAt(now))
    if (number === undefined) return undefined
    const invoice = newInvoice(draft, till, number, now)
    invoice.terms.starknet = await offerStarknet(tx, draft.price, till.starknet, { id: invoice.id, now, random })
    if (invoice.terms.methods.length === 0 && !invoice.terms.starknet) {
      throw new Refusal('NoMethod', 'None of the payment methods can be offered just now.', 'currency')
    }
    await insert(tx, invoice, number, draft.idempotency)
    await observe(tx, [{ after: invoice }], now)
    return invoice
  }

  const busy = (): Refusal => new Refusal('Busy', 'Too many invoices are being made at once. Try again shortly.')

  async function make(draft: Draft, deadline: number): Promise<Invoice> {
    while (clock.now() <= deadline) {
      const invoice = await db.transaction('READ COMMITTED', (tx) => tryOnce(tx, draft))
      if (invoice) return invoice
      await sleep(SLOT_MS - (clock.now() % SLOT_MS))
    }
    throw busy()
  }

  return async (draft) => {
    if (waiting >= perSecond * LONGEST_WAIT_SECONDS) throw busy()
    const deadline = clock.now() + LONGEST_WAIT_SECONDS * 1000 + 2 * SLOT_MS
    waiting++
    const made = queue.then(() => make(draft, deadline)).finally(() => waiting--)
    queue = made.catch(() => undefined)
    return made
  }
}
