// What versions 0.9 and 0.10 of Starknet's JSON-RPC spec ask of the calls that we make, and of their answers. A field that
// the spec does not have is an error here. Nothing is taken from lib/.
const { z } = require('zod')

const { strictObject: only, array: list, literal } = z

/** No leading zeros, and at most 63 digits. */
const felt = z.string().regex(/^0x(?!0.)[0-9a-fA-F]{1,63}$/)
const hex = z.string().regex(/^0x[0-9a-fA-F]+$/)
const count = z.int().nonnegative()
const each = (names, shape) => Object.fromEntries(names.split(' ').map((name) => [name, shape]))

const accepted = z.enum(['ACCEPTED_ON_L2', 'ACCEPTED_ON_L1'])
const blockId = z.union([
  z.enum(['latest', 'l1_accepted', 'pre_confirmed']),
  only({ block_number: count }),
  only({ block_hash: felt }),
])
const event = { from_address: felt, ...each('keys data', list(felt)) }

function blockOf(isNew) {
  const unfinished = {
    ...each('block_number timestamp', count),
    ...each('l1_gas_price l2_gas_price l1_data_gas_price', only(each('price_in_fri price_in_wei', felt))),
    sequencer_address: felt,
    l1_da_mode: z.enum(['BLOB', 'CALLDATA']),
    starknet_version: z.string(),
    transactions: list(felt),
  }
  const commitments = {
    ...each('event_commitment transaction_commitment receipt_commitment state_diff_commitment', felt),
    ...each('event_count transaction_count state_diff_length', count),
  }
  const finished = { ...unfinished, status: accepted, ...each('block_hash parent_hash new_root', felt) }
  return z.union([only({ ...finished, ...(isNew && commitments) }), only(unfinished)])
}

/** A receipt has one of each: a kind, an outcome and a place. */
function receipt() {
  const common = {
    transaction_hash: felt,
    block_number: count,
    actual_fee: only({ amount: felt, unit: z.enum(['WEI', 'FRI']) }),
    messages_sent: list(only({ ...each('from_address to_address', felt), payload: list(felt) })),
    events: list(only(event)),
    execution_resources: only(each('l1_gas l1_data_gas l2_gas', count)),
  }
  const kinds = [{ type: literal('INVOKE') }, { type: literal('L1_HANDLER'), message_hash: hex }]
  const outcomes = [
    { execution_status: literal('SUCCEEDED') },
    { execution_status: literal('REVERTED'), revert_reason: z.string() },
  ]
  const places = [{ finality_status: accepted, block_hash: felt }, { finality_status: literal('PRE_CONFIRMED') }]
  const all = [kinds, outcomes, places].reduce(
    (shapes, choices) => shapes.flatMap((shape) => choices.map((choice) => ({ ...shape, ...choice }))),
    [common],
  )
  return z.union(all.map((shape) => only(shape)))
}

function pageOf(isNew) {
  const place = { transaction_hash: felt, block_hash: felt.optional(), block_number: count.optional() }
  const emitted = only({ ...event, ...place, ...(isNew && each('transaction_index event_index', count)) })
  return only({ events: list(emitted), continuation_token: z.string().optional() })
}

const filter = only({
  ...each('from_block to_block', blockId),
  address: felt,
  keys: list(list(felt)),
  continuation_token: z.string(),
})
  .partial()
  .extend({ chunk_size: z.int().positive() })
const request = only({ ...each('contract_address entry_point_selector', felt), calldata: list(felt) })

/** By method: its `params`, its `result`, and the codes of its `errors`. */
function specOf(version) {
  const isNew = !version.startsWith('0.9.')
  const none = z.tuple([])
  return {
    starknet_specVersion: { params: none, result: z.string(), errors: [] },
    starknet_chainId: { params: none, result: hex, errors: [] },
    starknet_getBlockWithTxHashes: { params: only({ block_id: blockId }), result: blockOf(isNew), errors: [24] },
    starknet_getTransactionReceipt: { params: only({ transaction_hash: felt }), result: receipt(), errors: [29] },
    starknet_getEvents: { params: only({ filter }), result: pageOf(isNew), errors: [24, 31, 33, 34] },
    starknet_call: { params: only({ request, block_id: blockId }), result: list(felt), errors: [20, 21, 24, 40] },
  }
}

module.exports = { specOf }
