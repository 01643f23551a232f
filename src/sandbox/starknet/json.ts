// The chain's objects as the JSON-RPC spec writes them. What the stand-in does not model is zero.
import type { Felt } from '../../support/felt'
import type { StarknetChainBlock, StarknetEvent, StarknetTransaction } from './chain'

export const short = (value: Felt | bigint): string => `0x${BigInt(value).toString(16)}`

const PRICE = { price_in_fri: '0x1', price_in_wei: '0x1' }

export function eventJson({ contract, keys, data }: StarknetEvent): object {
  return { from_address: short(contract), keys: keys.map(short), data: data.map(short) }
}

export function blockJson(block: StarknetChainBlock, status: string, sequencer: Felt, specVersion: string): object {
  const { transactions } = block
  const known = {
    block_number: block.height,
    timestamp: block.timestamp,
    sequencer_address: short(sequencer),
    l1_gas_price: PRICE,
    l2_gas_price: PRICE,
    l1_data_gas_price: PRICE,
    l1_da_mode: 'BLOB',
    starknet_version: '0.14.1',
    transactions: transactions.map(({ hash }) => short(hash)),
  }
  if (status === 'PRE_CONFIRMED') return known
  const hashes = { block_hash: short(block.hash), parent_hash: short(block.parentHash), new_root: '0x0' }
  if (specVersion.startsWith('0.9.')) return { ...known, status, ...hashes }
  return {
    ...known,
    status,
    ...hashes,
    event_commitment: '0x0',
    transaction_commitment: '0x0',
    receipt_commitment: '0x0',
    state_diff_commitment: '0x0',
    event_count: transactions.reduce((count, { events }) => count + events.length, 0),
    transaction_count: transactions.length,
    state_diff_length: 0,
  }
}

export function receiptJson(transaction: StarknetTransaction, block: StarknetChainBlock, status: string): object {
  const { type, hash, fee, reverted, events } = transaction
  return {
    type,
    ...(type === 'L1_HANDLER' && { message_hash: short(hash) }),
    transaction_hash: short(hash),
    actual_fee: { amount: short(fee), unit: 'FRI' },
    execution_status: reverted ? 'REVERTED' : 'SUCCEEDED',
    ...(reverted && { revert_reason: 'ERC20: insufficient balance' }),
    finality_status: status,
    ...(status !== 'PRE_CONFIRMED' && { block_hash: short(block.hash) }),
    block_number: block.height,
    messages_sent: [],
    events: events.map(eventJson),
    execution_resources: { l1_gas: 0, l1_data_gas: 0, l2_gas: 0 },
  }
}
