import { type Properties, readProperties } from './properties'
import { type Rpc, RpcRefusal } from './rpc'

/** What the sandbox's chains answer to `system_name`. A real node gives its program's name, which no option changes. */
export const SANDBOX_NODE = 'seller-squid sandbox'

/** What a chain says of itself, beside its genesis hash. */
export interface ChainIdentity {
  isSandbox: boolean
  token: Properties
}

/** Those of Paseo, Westend and Rococo. Unlike its genesis hash, a testnet keeps its symbol when it is started afresh. */
const TEST_TOKENS = ['PAS', 'WND', 'ROC']

export async function readIdentity(rpc: Rpc): Promise<ChainIdentity> {
  const [token, node] = await Promise.all([
    readProperties(rpc),
    // A provider may not serve this method.
    rpc.call('system_name').catch((error: Error) => (error instanceof RpcRefusal ? undefined : Promise.reject(error))),
  ])
  return { isSandbox: node === SANDBOX_NODE, token }
}

/** Whether the chain's money is to be had for nothing. A chain that we do not know counts as real. */
export const isTestnet = (identity: ChainIdentity | undefined): boolean | undefined =>
  identity && (identity.isSandbox || TEST_TOKENS.includes(identity.token.name ?? ''))
