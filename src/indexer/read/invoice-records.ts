import type { Runtime } from '@subsquid/substrate-runtime'
import { describeDispatchError } from '../../chain/dispatch-error'
import { type InvoiceRecord, parseInvoiceRecord, RECOVERY_REASONS, SHOP_REASONS } from '../../remark/invoice-record'
import type { AccountId } from '../../support/account'
import type { At, SignedOutflow } from '../addresses/rows'
import type { Block, Extrinsic } from '../fields'
import type { CallData } from './decode'
import { type AskedTransfer, BATCHES, DERIVATIVE, type Origin, transferOf, WRAPPERS } from './dispatchers'
import type { TransferEvent } from './movements'
import type { Seller } from './seller'
import { callId, isInGoodStanding, remarksIn, textOf, unreadablePayer } from './records'
import { innerCall, signerOf, type Step, traceExtrinsic } from './trace'

export interface SeenInvoiceRecord {
  outflow: Omit<At<SignedOutflow>, 'height' | 'time'>
  /** The id of the transfer's event, if it took the shop's money from the address. */
  sweep?: string
}

/** A record, and the transfer call before it in its batch. */
interface Item {
  record: InvoiceRecord
  /** The record's position in the extrinsic. */
  position: number[]
  asked: AskedTransfer
  /** The account that the transfer ran as. */
  from: Origin
  event?: TransferEvent
  /** The `DispatchError`, if nothing came of it. */
  error?: unknown
}

function transferIn(runtime: Runtime, call: CallData, from: Origin): Pick<Item, 'asked' | 'from'> | undefined {
  if (call.name === DERIVATIVE) {
    return transferIn(runtime, innerCall(runtime, call.args.call), WRAPPERS[DERIVATIVE]?.origin(call.args, from))
  }
  const asked = transferOf(call)
  return asked && !('source' in call.args) ? { asked, from } : undefined
}

const eventOf = ({ transfer, inner: [inner] }: Step): TransferEvent | undefined => transfer ?? (inner && eventOf(inner))

/** The items in a batch and in the batches within it, less those that were never attempted. */
function itemsIn(runtime: Runtime, batch: Step, signer: AccountId): Item[] {
  if (!BATCHES.includes(batch.name) || (!batch.ok && !batch.error)) return []
  // What a failed batch held has no outcome of its own.
  const steps = batch.ok
    ? batch.inner
    : (batch.args.calls as unknown[]).map((call, i): Step => {
        return { ...innerCall(runtime, call), address: [...batch.address, i], ok: false, error: batch.error, inner: [] }
      })
  return steps.flatMap((step, i): Item[] => {
    const record = parseInvoiceRecord(textOf(runtime, step))
    if (!record) return itemsIn(runtime, step, signer)
    const before = steps[i - 1]
    const transfer = before && transferIn(runtime, before, signer)
    if (!transfer || (!before.ok && !before.error)) return []
    return [{ record, position: step.address, ...transfer, event: eventOf(before), error: before.error }]
  })
}

function recordsOf(extrinsic: Extrinsic, signer: AccountId, seller: Seller): SeenInvoiceRecord[] {
  const { _runtime: runtime, height } = extrinsic.block
  const { call, hash: extrinsicHash } = extrinsic
  if (call && !remarksIn(runtime, call, []).some(({ text }) => parseInvoiceRecord(text))) return []
  const { root, exact } = traceExtrinsic(extrinsic)
  if (!exact) throw new Error('its events do not match its calls')

  function counts({ record: { address, reason }, from, event }: Item): boolean {
    if (reason === 'refund') return from === signer && isInGoodStanding(signer, height, seller)
    // Only the key that an address is derived from can act as it, so such a transfer vouches for its record.
    if (from !== address || from === signer) return false
    // A retired key may be a thief's, and any other reason would decide the invoice's status or its refund address.
    if (seller.payers.includes(signer))
      return RECOVERY_REASONS.some((each) => each === reason) || isInGoodStanding(signer, height, seller)
    return event?.from === address && concernsUs(event, seller)
  }

  return itemsIn(runtime, root, signer)
    .filter(counts)
    .map(({ record, position, asked, event, error }) => {
      const { address, reason, ref } = record
      // A transfer to its own sender has no event. It is booked as asked, or it would be sent for ever.
      const amount = { planck: event?.amount ?? asked.amount ?? 0n, assetId: asked.assetId }
      const to = event?.to ?? asked.to ?? record.to
      const failure = error ? describeDispatchError(runtime, error) : undefined
      return {
        outflow: { id: callId(extrinsic, position), extrinsicHash, address, reason, ref, amount, to, failure, signer },
        sweep: [...SHOP_REASONS, ...RECOVERY_REASONS].some((each) => each === reason) ? event?.id : undefined,
      }
    })
}

/** Every source gives the whole extrinsic of such a transfer. */
const concernsUs = ({ from, to }: TransferEvent, { watched, treasury }: Seller): boolean =>
  to === treasury || watched.has(from)

/** The invoice records that count in a block, whether or not their addresses are watched. */
export function readInvoiceRecords(block: Block, seller: Seller): SeenInvoiceRecord[] {
  return block.extrinsics.flatMap((extrinsic) => {
    const signer = signerOf(extrinsic)
    if (!signer || !extrinsic.success) return []
    try {
      return recordsOf(extrinsic, signer, seller)
    } catch (error) {
      if (isInGoodStanding(signer, block.header.height, seller)) throw unreadablePayer(extrinsic, error)
      return []
    }
  })
}
