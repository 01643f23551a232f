import { type ArchiveBlock, type ArchiveClient, isBlock, parseJson, type Request, unreadable } from './archive-client'
import { below, fetchText, send } from './http'

const ROUTER_TIMEOUT_MS = 10_000
const QUERY_TIMEOUT_MS = 60_000

/**
 * A gateway: a router, which takes the key and names a worker for each range, and the workers, which take the router's
 * token. The SDK's client has no place for either, and retries for ever where we would rather turn to RPC.
 */
export function connectGateway(url: string, key: string | undefined, signal: AbortSignal): ArchiveClient {
  const credentials = key ? { authorization: `Bearer ${key}`, token: key } : undefined
  const askRouter = (path: string) => send(below(url, path), { credentials, timeoutMs: ROUTER_TIMEOUT_MS, signal })

  /** As far as one worker goes. It stays JSON, which takes less memory than its objects while it waits for its turn. */
  async function query({ fields, ...items }: Request, fromBlock: number, toBlock: number): Promise<string> {
    const reply = await askRouter(`${fromBlock}/worker`)
    const worker = (await reply.text()).trim()
    if (!/^https?:\/\//.test(worker)) throw unreadable()
    const block = { ...fields?.block, specVersion: true }
    return fetchText(worker, {
      credentials: forWorker(reply.headers),
      json: { type: 'substrate', fromBlock, toBlock, fields: { ...fields, block }, ...items },
      timeoutMs: QUERY_TIMEOUT_MS,
      signal,
    })
  }

  return {
    async height() {
      const height = parseJson(await (await askRouter('height')).text())
      if (!Number.isSafeInteger(height)) throw unreadable()
      return height as number
    },

    async *read(request, fromBlock, toBlock) {
      let pending: Promise<string> | undefined = query(request, fromBlock, toBlock)
      while (pending) {
        const blocks = parseJson(await pending)
        if (!Array.isArray(blocks) || blocks.length === 0 || !blocks.every(isBlock)) throw unreadable()
        const { number } = (blocks.at(-1) as ArchiveBlock).header
        // The next range is on its way while this one is stored. Its failure is met when its turn comes.
        pending = number < toBlock ? query(request, number + 1, toBlock) : undefined
        pending?.catch(() => {})
        yield blocks
      }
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
