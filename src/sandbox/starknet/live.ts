// A Starknet that makes blocks by itself, and on which `seller-squid pay` can pay.
import { z } from 'zod'
import { parseFelt } from '../../support/felt'
import { RpcError } from '../node/errors'
import { serveStarknet, type StarknetEndpoint } from '.'
import { StarknetChain } from './chain'
import { StarknetNode } from './node'

/** No real node has this method. Its parameters are a contract, a receiver and an amount, and it returns the hash. */
export const SANDBOX_TRANSFER = 'sandbox_transfer'

/** On the real chain it is hours. */
const BLOCKS_UNTIL_L1 = 10

const FELT = z.string().transform(parseFelt).pipe(z.custom<`0x${string}`>(Boolean))
const TRANSFER = z.tuple([
  FELT,
  FELT,
  z
    .string()
    .regex(/^\d{1,70}$/)
    .transform(BigInt),
])

export async function startLiveStarknet(blockTime: number): Promise<StarknetEndpoint> {
  const chain = new StarknetChain()
  const node = new StarknetNode(chain)

  function call(method: string, params?: object): unknown {
    if (method !== SANDBOX_TRANSFER) return node.call(method, params)
    const { data } = TRANSFER.safeParse(params)
    if (!data) throw new RpcError(-32602, 'Invalid params')
    return chain.transfer({ contract: data[0], to: data[1], amount: data[2] })
  }

  const { url, stop } = await serveStarknet({ call })
  const timer = setInterval(() => chain.acceptOnL1(chain.produceBlock().height - BLOCKS_UNTIL_L1), blockTime)
  return { url, stop: () => (clearInterval(timer), stop()) }
}
