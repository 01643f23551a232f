import { createServer } from 'node:http'
import { json } from 'node:stream/consumers'
import type { GatewayOptions } from '../gateway/server'
import { closeServer, listenLocally, sendReply } from '../http'
import { RpcError } from '../node/errors'
import { StarknetChain, type StarknetChainOptions } from './chain'
import { type StarknetGateway, startStarknetGateway } from './gateway'
import { StarknetNode } from './node'

export { STARKNET_TOKENS, starknetAddress, StarknetChain, transferEvent } from './chain'
export { startStarknetGateway } from './gateway'
export { StarknetNode } from './node'

export interface StarknetEndpoint {
  url: string
  stop(): Promise<void>
}

export interface Starknet extends StarknetEndpoint {
  chain: StarknetChain
  node: StarknetNode
  /** There when it was asked for. */
  gateway?: StarknetGateway
}

export interface StarknetOptions extends StarknetChainOptions {
  port?: number
  gateway?: true | GatewayOptions
}

/** Serves a node's JSON-RPC over HTTP, on loopback. */
export async function serveStarknet(node: Pick<StarknetNode, 'call'>, port?: number): Promise<StarknetEndpoint> {
  async function replyTo(request: unknown): Promise<object> {
    const { id = null, method, params } = (request ?? {}) as { id?: unknown; method?: string; params?: object }
    try {
      return { jsonrpc: '2.0', id, result: await node.call(String(method), params) }
    } catch (error) {
      if (!(error instanceof RpcError)) throw error
      return { jsonrpc: '2.0', id, error: { code: error.code, message: error.message, data: error.data } }
    }
  }

  const server = createServer((request, response) => {
    json(request)
      .then(
        (body) => (Array.isArray(body) ? Promise.all(body.map(replyTo)) : replyTo(body)),
        () => ({ jsonrpc: '2.0', id: null, error: { code: -32700, message: 'Parse error' } }),
      )
      .then(
        (reply) => sendReply(response, [200, reply]),
        () => sendReply(response, [503, 'The node is down']),
      )
  })
  return { url: `http://127.0.0.1:${await listenLocally(server, port)}`, stop: () => closeServer(server) }
}

/** A chain, one node and perhaps a gateway, on loopback. Blocks come only on command. */
export async function startStarknet(options: StarknetOptions = {}): Promise<Starknet> {
  const chain = new StarknetChain(options)
  const node = new StarknetNode(chain)
  const endpoint = await serveStarknet(node, options.port)
  const starting = options.gateway && startStarknetGateway(chain, options.gateway === true ? {} : options.gateway)
  const gateway = await starting?.catch(async (error: unknown) => {
    await endpoint.stop()
    throw error
  })
  const stop = async (): Promise<void> => void (await Promise.all([endpoint.stop(), gateway?.stop()]))
  return { chain, node, url: endpoint.url, gateway, stop }
}
