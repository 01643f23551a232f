import { randomBytes } from 'node:crypto'
import { base58Encode } from '@polkadot/util-crypto'
import type { DataSource, EntityManager } from 'typeorm'
import { deriveAccount } from '../../chain/derivative'
import type { Clock } from '../../support/clock'
import { addressNumber, type Counters, pathOf, SLOT_MS, slotAt, SPARE_COUNTERS, usualCounters } from '../addresses'
import { clockFault } from '../chain-clock'
import { Refusal } from '../errors'
import { type Claim, isSharing, whyClosed } from '../identity/claim'
import type { Invoice, Till } from '../invoice'
import { offerStarknet } from '../starknet/offer'
import type { Price } from '../terms'
import { CLAIM } from './identity'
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
/** Requests that wait for the same commit. */
const LARGEST_GROUP = 100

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
    payer: till.payer,
    path,
    address: deriveAccount(till.payer, path),
    metadata,
    checkout,
    terms: { ...asked, createdAt: now, expiresAt: now + lifetimeMs, afterHeight: till.height },
    decisions: {},
    refunds: [],
    payments: [],
    outflows: [],
    holds: [],
    status: 'New',
    additionalStatus: 'None',
  }
}

/** A request, until it has its answer. */
interface Waiting {
  draft: Draft
  deadline: number
  resolve(invoice: Invoice): void
  reject(error: unknown): void
}

interface Made {
  invoice: Invoice
  number: number
  idempotency?: Idempotency
}

/** Locks the counter too, so that invoices are committed in the order of their `seq`. */
const LAST_SEQ = `SELECT seq, ${CLAIM} AS claim FROM invoices.counter FOR UPDATE`
const LAST_NUMBER = `
  SELECT max(address_number) AS last FROM invoices.invoice WHERE address_number >= $1 AND address_number < $2`
const INSERT = `
  WITH counted AS (UPDATE invoices.counter SET seq = $2)
  INSERT INTO invoices.invoice SELECT * FROM json_populate_recordset(NULL::invoices.invoice, $1)`

async function insert(tx: EntityManager, made: Made[], lastSeq: number): Promise<void> {
  const rows = made.map(({ invoice, number, idempotency }, index) => {
    const { address, payer, terms, checkout } = invoice
    return {
      ...changingColumns(invoice),
      seq: lastSeq + index + 1,
      address,
      payer,
      terms,
      checkout,
      address_number: number,
      created_at: new Date(terms.createdAt),
      expires_at: new Date(terms.expiresAt),
      idempotency_key: idempotency?.key,
      request_hash: idempotency?.requestHash,
    }
  })
  await tx.query(INSERT, [toJson(rows), lastSeq + rows.length])
}

const busy = (): Refusal => new Refusal('Busy', 'Too many invoices are being made at once. Try again shortly.')

/**
 * Makes invoices, each with an address that no store of this key has given out. One transaction runs at a time, and the
 * requests that come meanwhile share the next.
 */
export function createMaker(options: CreateOptions): (draft: Draft) => Promise<Invoice> {
  const { db, clock, sleep, random, perSecond, observe } = options
  // The store may be new or restored, and the one before it may have given out addresses in this very slot.
  const firstSlot = slotAt(clock.now())
  /** Remembered in case the store goes back in time while we run. */
  let lastNumber = -1
  let waiting: Waiting[] = []
  let isWorking = false

  /** The numbers of the slot's free addresses are from `next` up to, and not including, `end`. */
  async function freeNumbers(
    tx: EntityManager,
    slot: number,
    counters: Counters,
  ): Promise<{ next: number; end: number }> {
    const [first, end] = [addressNumber(slot, counters.first), addressNumber(slot, counters.end)]
    if (slot === firstSlot) return { next: end, end }
    const [{ last }] = await tx.query<[{ last: string | null }]>(LAST_NUMBER, [first, end])
    return { next: Math.max(first, Number(last) + 1, lastNumber < end ? lastNumber + 1 : 0), end }
  }

  /** Answers the first of the group, for as long as the slot has addresses. */
  async function serve(tx: EntityManager, group: Draft[]): Promise<(Invoice | Refusal)[]> {
    const [{ seq, claim }] = await tx.query<[{ seq: string; claim: Claim | null }]>(LAST_SEQ)
    const till = await readTill(tx)
    if (!till) throw new Refusal('NotReady', NOT_READY)
    const now = clock.now()
    const closed = clockFault(till.progress?.chainTime, now) ?? (claim && whyClosed(claim, till.payer, slotAt(now)))
    if (closed) throw new Refusal('NotReady', closed)
    const counters = claim && isSharing(claim, slotAt(now)) ? SPARE_COUNTERS : usualCounters(perSecond)
    const free = await freeNumbers(tx, slotAt(now), counters)
    const made: Made[] = []

    const answerTo = async (draft: Draft): Promise<Invoice | undefined> => {
      const { idempotency } = draft
      const earlier = idempotency && (await madeBefore(tx, idempotency))
      if (earlier || free.next >= free.end) return earlier
      const number = (lastNumber = free.next++)
      const invoice = newInvoice(draft, till, number, now)
      invoice.terms.starknet = await offerStarknet(tx, draft.price, till, { id: invoice.id, now, random })
      if (invoice.terms.methods.length === 0 && !invoice.terms.starknet) {
        throw new Refusal('NoMethod', 'None of the payment methods can be offered just now.', 'currency')
      }
      made.push({ invoice, number, idempotency })
      return invoice
    }

    const answers: (Invoice | Refusal)[] = []
    for (const draft of group) {
      const answer = await answerTo(draft).catch((error: unknown) =>
        error instanceof Refusal ? error : Promise.reject(error),
      )
      if (!answer) break
      answers.push(answer)
    }
    if (made.length > 0) {
      await insert(tx, made, Number(seq))
      await observe(
        tx,
        made.map(({ invoice }) => ({ after: invoice })),
        now,
      )
    }
    return answers
  }

  /** It ends before a request that repeats an idempotency key, which must find the first one stored. */
  function nextGroup(): Waiting[] {
    const group = waiting.slice(0, LARGEST_GROUP)
    const keys = group.map(({ draft }) => draft.idempotency?.key)
    const repeat = keys.findIndex((key, index) => key !== undefined && keys.indexOf(key) < index)
    return repeat < 0 ? group : group.slice(0, repeat)
  }

  async function serveGroup(group: Waiting[]): Promise<void> {
    const drafts = group.map(({ draft }) => draft)
    const answers = await db
      .transaction('READ COMMITTED', (tx) => serve(tx, drafts))
      .catch((error: Error) => group.map(() => error))
    for (const [index, answer] of answers.entries()) {
      if (answer instanceof Error) group[index]!.reject(answer)
      else group[index]!.resolve(answer)
    }
    waiting = waiting.slice(answers.length)
    if (answers.length < group.length) await sleep(SLOT_MS - (clock.now() % SLOT_MS))
  }

  async function work(): Promise<void> {
    isWorking = true
    while (waiting[0]) {
      if (clock.now() > waiting[0].deadline) waiting.shift()!.reject(busy())
      else await serveGroup(nextGroup())
    }
    isWorking = false
  }

  return (draft) =>
    new Promise((resolve, reject) => {
      if (waiting.length >= perSecond * LONGEST_WAIT_SECONDS) return reject(busy())
      waiting.push({ draft, deadline: clock.now() + LONGEST_WAIT_SECONDS * 1000 + 2 * SLOT_MS, resolve, reject })
      if (!isWorking) void work()
    })
}
