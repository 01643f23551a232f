import type { Store } from '@subsquid/typeorm-store'
import { Any } from 'typeorm'
import { Payment } from '../model'
import { insertActivity } from './addresses/rows'
import { insertClaims } from './claims'
import { readActivity } from './read/activity'
import { readClaims } from './read/claims'
import { assertReadable } from './read/decode'
import { readInvoiceRecords } from './read/invoice-records'
import { type Seller } from './read/seller'
import { type Flow, readFlows, readPayments } from './read/payments'
import { readRecords } from './read/records'
import type { Block } from './fields'
import { type RowContext, toRows } from './rows'
import { insertRows, trackInserted, transactionOf } from './sdk/insert'

type Context = Seller & RowContext & { onFlows?: (height: number, flows: Flow[]) => void }

/** Turns blocks into rows. It only inserts: the SDK may run it twice, and settlement updates what it wrote. */
export async function handleBlocks(store: Store, blocks: Block[], context: Context): Promise<void> {
  const findings = blocks.map((block) => {
    const { header } = block
    assertReadable(header._runtime, header.height)
    const invoiceRecords = readInvoiceRecords(block, context)
    const activity = readActivity(block, invoiceRecords, context)
    const flows = readFlows(block, invoiceRecords, context)
    context.onFlows?.(header.height, flows)
    return { header, activity, payments: readPayments(block, flows, context), records: readRecords(block, context) }
  })

  const opIds = findings.flatMap(({ payments }) => payments.flatMap(({ purchase }) => purchase?.opId ?? []))
  const earlier = opIds.length > 0 ? await store.findBy(Payment, { opId: Any(opIds) }) : []
  const taken = earlier.flatMap(({ opId }) => opId ?? [])
  const { shared, fresh } = toRows(findings, taken, context)
  await insertRows(store, shared, { unlessPresent: true })
  await insertRows(store, fresh)
  const activity = findings.map((each) => each.activity)
  await trackInserted(store, await insertActivity(transactionOf(store), activity))
  const claims = blocks.flatMap((block) => readClaims(block, context))
  await trackInserted(store, await insertClaims(transactionOf(store), claims))
}
