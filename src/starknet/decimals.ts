import { z } from 'zod'
import { RpcRefusal } from '../chain/rpc'
import type { Felt } from '../support/felt'
import type { StarknetNode } from './node'
import { FELT, onWire } from './shapes'
import type { Decimals } from './types'

/** The selector of `decimals`. */
const DECIMALS = '0x4c4fb1ab068f6039d5780c68dd0fa2f8742cceb3426d19667778ca7f3518a9'
const CONTRACT_NOT_FOUND = 20
/** The contract has no such function, or it failed. */
export const NO_ANSWER = [21, 40]

export async function askDecimals(node: StarknetNode, contract: Felt): Promise<Decimals> {
  const request = { contract_address: onWire(contract), entry_point_selector: DECIMALS, calldata: [] }
  try {
    const [decimals] = await node.call('starknet_call', { request, block_id: 'latest' }, z.array(FELT))
    return decimals === undefined ? 'NoToken' : Number(decimals)
  } catch (error) {
    if (error instanceof RpcRefusal && error.code === CONTRACT_NOT_FOUND) return 'NoContract'
    if (error instanceof RpcRefusal && NO_ANSWER.includes(error.code)) return 'NoToken'
    throw error
  }
}
