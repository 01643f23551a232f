// The parts of a node's answers that are read, as versions 0.9 and 0.10 of the JSON-RPC spec have them.
import { z } from 'zod'
import { type Felt, parseFelt } from '../support/felt'

export const FELT = z.string().transform((text, context): Felt => {
  const felt = parseFelt(text)
  if (!felt) context.addIssue({ code: 'custom', message: 'not a felt' })
  return felt ?? z.NEVER
})

/** The spec allows no leading zeros, and a gateway compares felts as text. */
export const onWire = (felt: Felt): string => `0x${BigInt(felt).toString(16)}`

export const WHOLE = z.number().int().min(0)

const EVENT = z.object({ from_address: FELT, keys: z.array(FELT), data: z.array(FELT) })
export type Event = z.infer<typeof EVENT>

const EMITTED_EVENT = EVENT.extend({ block_hash: FELT, block_number: WHOLE, transaction_hash: FELT })
export type EmittedEvent = z.infer<typeof EMITTED_EVENT>

export const EVENTS_PAGE = z.object({ events: z.array(EMITTED_EVENT), continuation_token: z.string().nullish() })

/** A pre-confirmed block has a number, and no hashes. */
export const BLOCK = z.object({
  block_hash: FELT.nullish(),
  parent_hash: FELT.nullish(),
  block_number: WHOLE,
  timestamp: WHOLE,
  transactions: z.array(FELT),
})

export const RECEIPT = z.object({
  type: z.string(),
  transaction_hash: FELT,
  block_hash: FELT.nullish(),
  execution_status: z.enum(['SUCCEEDED', 'REVERTED']),
  actual_fee: z.object({ amount: FELT }),
  events: z.array(EVENT),
})
export type Receipt = z.infer<typeof RECEIPT>

/** The spec's error codes. */
export const BLOCK_NOT_FOUND = 24
export const PAGE_SIZE_TOO_BIG = 31
