import { scrub } from '../../support/scrub'
import { basicAuth } from '../basic-auth'

export class HttpStatusError extends Error {
  constructor(
    readonly status: number,
    /** What the `Retry-After` header asks for. */
    readonly retryAfterMs?: number,
    explanation?: string,
  ) {
    super(explanation ? `HTTP ${status}: ${explanation}` : `HTTP ${status}`)
  }
}

interface Request {
  /** Headers that only the URL's own origin gets, wherever it redirects to. */
  credentials?: Record<string, string>
  /** Makes it a POST. */
  json?: unknown
  /** For each wait: for the headers, and then for the whole text or for the next line. */
  timeoutMs: number
  signal: AbortSignal
}

/** Call one of the methods. The socket is closed when that ends, however it ends. */
interface Reply {
  status: number
  headers: Headers
  text(): Promise<string>
  /** The lines that have arrived, read no faster than they are taken. The last may have been cut short. */
  lines(): AsyncIterable<string[]>
}

const REDIRECTS = [301, 302, 303, 307, 308]
const MAX_REDIRECTS = 5
/** In characters, for a whole text or for one line. */
const MAX_LENGTH = 256 * 2 ** 20
const MAX_EXPLANATION = 200

/** One attempt at a request, which `signal` cuts short. Rejects with an `HttpStatusError` unless the status is 2xx. */
export async function send(url: string, request: Request): Promise<Reply> {
  const { timeoutMs, signal } = request
  signal.throwIfAborted()
  const attempt = new AbortController()
  function close(): void {
    signal.removeEventListener('abort', close)
    attempt.abort(signal.reason)
  }
  signal.addEventListener('abort', close)

  async function timed<T>(work: () => Promise<T>): Promise<T> {
    const timer = setTimeout(() => attempt.abort(new Error(`no answer in ${timeoutMs / 1000} s`)), timeoutMs)
    try {
      return await work()
    } catch (error) {
      close()
      // Fetch says only "fetch failed", and keeps the reason in the cause.
      throw (error as Error).cause ?? error
    } finally {
      clearTimeout(timer)
    }
  }

  const { status, headers, body, ok } = await timed(() => followRedirects(url, request, attempt.signal))
  const reader = body?.getReader()
  const decoder = new TextDecoder()

  /** Reads up to a piece that `isEnough`, or else to the end. */
  const read = (isEnough: (piece: string) => boolean): Promise<{ text: string; ended: boolean }> =>
    timed(async () => {
      for (let text = ''; text.length <= MAX_LENGTH;) {
        const bytes: Uint8Array | undefined = (await reader?.read())?.value
        if (!bytes) return { text, ended: true }
        const piece = decoder.decode(bytes, { stream: true })
        text += piece
        if (isEnough(piece)) return { text, ended: false }
      }
      throw new Error('the answer is too long')
    })

  if (!ok) {
    const text = status === 400 ? (await read(() => true)).text : ''
    close()
    // A server may quote the request, so the credentials are taken out before the text is cut.
    const secrets = Object.values(request.credentials ?? {}).flatMap((value) => value.split(' '))
    throw new HttpStatusError(status, retryAfter(headers), scrub(text, secrets).slice(0, MAX_EXPLANATION))
  }

  return {
    status,
    headers,
    text: async () => (await read(() => false).finally(close)).text,
    async *lines() {
      try {
        for (let rest = '', ended = false; !ended;) {
          const more = await read((piece) => piece.includes('\n'))
          const lines = (rest + more.text).split('\n')
          ended = more.ended
          if (!ended) rest = lines.pop() as string
          yield lines.filter((line) => line !== '')
        }
      } finally {
        close()
      }
    },
  }
}

export async function fetchText(url: string, request: Request): Promise<string> {
  return (await send(url, request)).text()
}

/** `path` below a base URL, which keeps its query. */
export function below(base: string, path: string): string {
  const url = new URL(base)
  url.pathname = `${url.pathname.replace(/\/+$/, '')}/${path}`
  return url.href
}

/** Fetch would follow them itself, and take every header but `Authorization` along to the other origin. */
async function followRedirects(to: string, { credentials, json }: Request, signal: AbortSignal): Promise<Response> {
  let url = new URL(to)
  const home = { origin: url.origin, headers: { ...basicAuth(url), ...credentials } }
  for (let redirects = 0; redirects <= MAX_REDIRECTS; redirects++) {
    const response = await fetch(Object.assign(url, { username: '', password: '' }), {
      method: json ? 'POST' : 'GET',
      headers: {
        ...(url.origin === home.origin && home.headers),
        'content-type': 'application/json',
        // A Portal prefers zstd when it is offered, and not every version of Node can read that.
        'accept-encoding': 'gzip',
        connection: 'close',
      },
      body: json ? JSON.stringify(json) : undefined,
      redirect: 'manual',
      signal,
    })
    const location = response.headers.get('location')
    if (!location || !REDIRECTS.includes(response.status)) return response
    await response.body?.cancel()
    url = new URL(location, url)
  }
  throw new Error('too many redirects')
}

/** The header holds seconds or a date. */
function retryAfter(headers: Headers): number | undefined {
  const value = headers.get('retry-after') ?? ''
  const ms = /^\d+$/.test(value) ? Number(value) * 1000 : Date.parse(value) - Date.now()
  return ms > 0 ? ms : undefined
}
