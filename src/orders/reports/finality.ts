import type { Settings } from '../../config/settings'
import { setTimeout as sleep } from 'node:timers/promises'
import { problemsAt, readHeartbeat } from '../../db/heartbeat'
import { readIndexedHead } from '../../db/indexed-head'
import { withdrawRequest } from '../refund-request'
import { FatalError } from '../../support/errors'
import type { PaymentView } from '../payment-view'
import type { Desk } from './desk'
import { findPayments } from './search'

const POLL_MS = 100

async function forkedAway(desk: Desk<Settings>, { id, extrinsicHash }: PaymentView): Promise<FatalError> {
  await withdrawRequest(desk.db, id)
  const again = extrinsicHash ? await findPayments(desk, { search: extrinsicHash }, 1) : []
  const next = again[0]
    ? `Its transaction is in another block now. To return it, run \`seller-squid refund --payment ${again[0].id}\`.`
    : `Its transaction may yet be included in another. Look for it with \`seller-squid orders ${extrinsicHash ?? ''}\`.`
  return new FatalError(`Payment ${id} is gone: its block was forked away, so nothing will be returned for it. ${next}`)
}

/**
 * Waits until a payment whose refund has been asked for is final. A payment's id names its block, so after a fork the
 * request would be for nothing, and the order would go ahead under another id.
 */
export async function awaitFinality(desk: Desk<Settings>, payment: PaymentView, signal: AbortSignal): Promise<void> {
  const { db, settings } = desk
  for (const deadline = Date.now() + settings.stallMs; ; await sleep(POLL_MS, undefined, { signal })) {
    const height = (await readIndexedHead(db))?.height ?? -1
    if ((await findPayments(desk, { payment: payment.id }, 1)).length === 0) throw await forkedAway(desk, payment)
    if (height >= payment.block) return
    const isDown = problemsAt(await readHeartbeat(db), Date.now()).some(({ code }) => code === 'ProcessorDown')
    if (isDown || Date.now() > deadline) {
      throw new FatalError(
        `Block ${payment.block} is not final, and ${isDown ? 'the processor is not running' : 'the seller chain has stalled'}. ` +
          `The request stands unless that block is forked away. Check later with \`seller-squid orders ${payment.id}\`.`,
      )
    }
  }
}
