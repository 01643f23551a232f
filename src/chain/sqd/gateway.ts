import { parseJson, unreadable } from './answers'
import { below, fetchText, send } from './http'

export interface GatewayLink {
  /** Its last block. */
  height(): Promise<number>
  /** Answers as far as one worker goes. It stays JSON, which takes less memory than its objects while it waits. */
  query(query: { type: string; fromBlock: number; toBlock: number; fields: object }): Promise<string>
}

const ROUTER_TIMEOUT_MS = 10_000
const QUERY_TIMEOUT_MS = 60_000

/**
 * A gateway: a router, which takes the key and names a worker for each range, and the workers, which take the router's
 * token. The SDK's client has no place for either, and retries for ever where we would rather turn to RPC.
 */
export function linkToGateway(url: string, key: string | undefined, signal: AbortSignal): GatewayLink {
  const credentials = key ? { authorization: `Bearer ${key}`, token: key } : undefined
  const askRouter = (path: string) => send(below(url, path), { credentials, timeoutMs: ROUTER_TIMEOUT_MS, signal })

  return {
    async height() {
      const height = parseJson(await (await askRouter('height')).text())
      if (!Number.isSafeInteger(height)) throw unreadable()
      return height as number
    },

    async query(json) {
      const reply = await askRouter(`${json.fromBlock}/worker`)
      const worker = (await reply.text()).trim()
      if (!/^https?:\/\//.test(worker)) throw unreadable()
      return fetchText(worker, { credentials: forWorker(reply.headers), json, timeoutMs: QUERY_TIMEOUT_MS, signal })
    },
  }
}

function forWorker(fromRouter: Headers): Record<string, string> {
  const headers: Record<string, string> = {}
  fromRouter.forEach((value, name) => {
    if (name.startsWith('x-sqd-')) headers[name] = value
  })
  return headers
}
