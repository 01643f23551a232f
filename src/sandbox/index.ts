export { calls } from './calls'
export type { ChainOptions, SandboxChain, UpgradeOptions } from './chain'
export { type Explorer, startExplorer } from './explorer'
export { type BlockSource, chainSource, type Gateway, type SourceBlock, startGateway } from './gateway'
export { createHostChain, type HostChain, type HostOptions } from './host'
export { type DevAccount, devAccount, type Network, type NetworkOptions, startNetwork } from './network'
export { RpcError } from './node/errors'
export type { BlockView, EventView, ExtrinsicView } from './node/view'
export { type Portal, startPortal } from './portal'
export type { Endpoint } from './rpc/server'
export { type Interceptor, LOST } from './rpc/session'
export type { Call } from './runtime/schema'
export { createSellerChain, type SellerChain, type SellerOptions } from './seller'
export {
  serveStarknet,
  type Starknet,
  STARKNET_TOKENS,
  starknetAddress,
  StarknetChain,
  type StarknetGateway,
  StarknetNode,
  startStarknet,
  startStarknetGateway,
  transferEvent,
} from './starknet'
