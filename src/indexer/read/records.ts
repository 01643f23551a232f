import type { Runtime } from '@subsquid/substrate-runtime'
import { describeDispatchError } from '../../chain/dispatch-error'
import { parseOutlay } from '../../remark/outlay'
import { parseRecord } from '../../remark/record'
import { parseRemark, type Protocol, readReceipt, remarkText } from '../../remark/remark'
import type { AccountId } from '../../support/account'
import { FatalError, messageOf } from '../../support/errors'
import type { Block, Extrinsic } from '../fields'
import { type CallData, decodeRemark } from './decode'
import { BATCHES, transferOf } from './dispatchers'
import type { TransferEvent } from './movements'
import { pairUp } from './pairing'
import type { Seller } from './seller'
import { innerCall, signerOf, type Step, traceExtrinsic } from './trace'

export interface SeenRecord {
  /** The id of the record's call, or of the receipt's where there is no record. */
  id: string
  extrinsicHash: string
  signer: AccountId
  record?: string
  receipt?: string
  receiptCallId?: string
  refund?: TransferEvent
  payout?: TransferEvent
  failure?: string
}

/** Whether a key is a payer's, and was not yet retired at that height. */
export function isInGoodStanding(signer: AccountId, height: number, { payers, retiredAt = {} }: Seller): boolean {
  return payers.includes(signer) && height <= (retiredAt[signer] ?? Infinity)
}

export function unreadablePayer({ index, block }: Extrinsic, error: unknown): FatalError {
  return new FatalError(
    `Extrinsic ${index} of block ${block.height} is signed by a payer key, and cannot be read: ` +
      `${messageOf(error)}. Indexing stops so that no refund is sent twice. Upgrade seller-squid.`,
  )
}

/** The id of the call at a position within an extrinsic. */
export function callId({ id }: Extrinsic, address: number[]): string {
  return [id, ...address.map((i) => `${i}`.padStart(6, '0'))].join('-')
}

/** What the seller's keys said or tried in a block. */
export function readRecords(block: Block, seller: Seller): SeenRecord[] {
  return block.extrinsics.flatMap((extrinsic) => {
    const signer = signerOf(extrinsic)
    if (!signer || !isInGoodStanding(signer, block.header.height, seller) || !extrinsic.success) return []
    try {
      return recordsOf(extrinsic, signer, seller.protocol)
    } catch (error) {
      throw unreadablePayer(extrinsic, error)
    }
  })
}

/** A remark's text; empty for any other call. */
export function textOf(runtime: Runtime, call: CallData): string {
  const bytes = decodeRemark(runtime, call)
  return (bytes && remarkText(bytes)) ?? ''
}

/** The remarks in a call's arguments, whatever came of them. */
export function remarksIn(runtime: Runtime, call: CallData, address: number[]): { text: string; address: number[] }[] {
  if (!BATCHES.includes(call.name)) return [{ text: textOf(runtime, call), address }]
  return (call.args.calls as unknown[]).flatMap((item, i) =>
    remarksIn(runtime, innerCall(runtime, item), [...address, i]),
  )
}

const isRecord = (text: string): boolean => Boolean(parseRecord(text) ?? parseOutlay(text))

function recordsOf(extrinsic: Extrinsic, signer: AccountId, protocol?: Protocol): SeenRecord[] {
  const receiptIn = (text: string): ReturnType<typeof readReceipt> => protocol && readReceipt(text, protocol)
  const runtime = extrinsic.block._runtime
  const { call, hash: extrinsicHash } = extrinsic
  // Whatever else the operator does with the key is no concern of ours, readable or not.
  if (call && !remarksIn(runtime, call, []).some(({ text }) => isRecord(text) || receiptIn(text))) return []

  const { root, exact } = traceExtrinsic(extrinsic)
  if (!exact) throw new Error('its events do not match its calls')

  const idOf = (address: number[]): string => callId(extrinsic, address)

  function failed(item: Step): SeenRecord[] {
    const failure = describeDispatchError(runtime, item.error)
    return remarksIn(runtime, item, item.address)
      .filter(({ text }) => isRecord(text))
      .map(({ text, address }) => ({ id: idOf(address), extrinsicHash, signer, record: text, failure }))
  }

  function among(siblings: Step[]): SeenRecord[] {
    const items = siblings.map((step) => {
      const text = textOf(runtime, step)
      return {
        step,
        text,
        record: parseRecord(text),
        isRemark: !!parseRemark(text),
        receipt: receiptIn(text),
      }
    })
    // A record and the receipt before it act as one remark, for which the receipt stands, even one that was
    // written under another REMARK_PROT_NAME.
    const units = items.flatMap((item, i) => {
      if (item.record && items[i - 1]?.isRemark) return []
      const next = items[i + 1]
      return { ...item, own: item.record ? item : item.isRemark && next?.record ? next : undefined }
    })
    const refunds = pairUp(units, ({ step, receipt, own }) => {
      const outcome = (own?.record ?? receipt)?.outcome
      if (outcome) return outcome === 'refunded' ? 'remark' : 'note'
      return transferOf(step) ? 'transfer' : undefined
    })

    return units.flatMap((unit, i): SeenRecord[] => {
      const { step, text, receipt, own } = unit
      const last = own?.step ?? step
      if (!last.ok) return last.error ? failed(last) : []
      if (BATCHES.includes(step.name)) return among(step.inner)
      const outlay = parseOutlay(text)
      if (outlay) {
        const sent = { [outlay.kind === 'payout' ? 'payout' : 'refund']: units[i - 1]?.step.transfer }
        return [{ id: idOf(step.address), extrinsicHash, signer, record: text, ...sent }]
      }
      if (!own && !receipt) return []
      const refund = refunds.find(({ remark }) => remark === unit)?.transfer.step.transfer
      const said = receipt && step.ok && { receipt: text, receiptCallId: idOf(step.address) }
      return [{ id: idOf(last.address), extrinsicHash, signer, record: own?.text, refund, ...said }]
    })
  }

  return among([root])
}
