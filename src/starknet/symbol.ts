import { z } from 'zod'
import { RpcRefusal } from '../chain/rpc'
import type { Felt } from '../support/felt'
import { NO_ANSWER } from './decimals'
import { selectorOf } from './erc20'
import type { StarknetNode } from './node'
import { FELT, onWire } from './shapes'

/** An old contract answers with one word of text. A newer one answers with a `ByteArray`: no full words, the text, its length. */
function readSymbol(words: Felt[]): string | undefined {
  const word = words.length === 1 ? words[0] : words.length === 3 && BigInt(words[0] ?? 1) === 0n ? words[1] : undefined
  const text = word && Buffer.from(word.slice(2), 'hex').toString('latin1').replace(/^\0+/, '')
  return text && /^[ -~]+$/.test(text) ? text : undefined
}

/** Undefined when the contract does not say. */
export async function askSymbol(node: StarknetNode, contract: Felt): Promise<string | undefined> {
  const request = {
    contract_address: onWire(contract),
    entry_point_selector: onWire(selectorOf('symbol')),
    calldata: [],
  }
  try {
    return readSymbol(await node.call('starknet_call', { request, block_id: 'latest' }, z.array(FELT)))
  } catch (error) {
    if (error instanceof RpcRefusal && NO_ANSWER.includes(error.code)) return undefined
    throw error
  }
}

/** The name decides the rate. A bridged or wrapped token has a longer symbol, such as `USDC.e` or `WBTC`. */
export const isOtherToken = (name: string, symbol: string | undefined): boolean =>
  symbol !== undefined && !symbol.toUpperCase().includes(name) && !name.includes(symbol.toUpperCase())
