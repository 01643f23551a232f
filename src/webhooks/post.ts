import { within } from '../support/within'
import { basicAuth } from '../chain/basic-auth'
import { whyFetchFailed } from '../chain/fetch-failure'
import { readAtMost } from '../chain/read-at-most'

export interface Post {
  /** Credentials in it are sent as Basic authentication. */
  url: string
  headers: Record<string, string>
  body: string
  /** From looking up the host to the last answer's status. */
  timeoutMs: number
  stopping: AbortSignal
}

/** The answer's HTTP status, or why there was none. Of the URL, `error` names only the host. */
export type Answer = { status: number; error?: undefined } | { status?: undefined; error: string }

/** An answer's body is read and dropped, so that the receiver can finish its work. It is cut at this size or time. */
const ANSWER_BYTES = 65_536
const ANSWER_MS = 1000

const MAX_REDIRECTS = 5
/** The redirects that keep a request's method and body. */
const FOLLOWED = [307, 308]

/** Undefined when the receiver took what was posted. `urlName` is what the advice calls the URL. */
export function whyNotTaken({ status, error }: Answer, urlName: string): string | undefined {
  if (status === undefined) return error
  if (status >= 200 && status < 300) return undefined
  const isRedirect = status >= 300 && status < 400
  return `HTTP ${status}${isRedirect ? `; this redirect is not followed, so correct ${urlName}` : ''}`
}

/** Where a redirect leads, unless the body and credentials would go to another host or port, or lose their encryption. */
export function redirectTarget(from: URL, location: string | null): URL | undefined {
  if (location === null || !URL.canParse(location, from.href)) return undefined
  const to = new URL(location, from)
  return to.host === from.host && [from.protocol, 'https:'].includes(to.protocol) ? to : undefined
}

async function follow(url: URL, request: RequestInit, redirects = 0): Promise<Response> {
  const response = await fetch(Object.assign(url, { username: '', password: '' }), { ...request, redirect: 'manual' })
  const next = FOLLOWED.includes(response.status) && redirectTarget(url, response.headers.get('location'))
  if (!next || redirects === MAX_REDIRECTS) return response
  await response.body?.cancel()
  return follow(next, request, redirects + 1)
}

/** Makes one attempt. Never rejects. */
export async function postJson({ url, headers, body, timeoutMs, stopping }: Post): Promise<Answer> {
  const attempt = new AbortController()
  const abort = (): void => attempt.abort(new Error(`no answer in ${timeoutMs / 1000} s`))
  const timer = setTimeout(abort, timeoutMs)
  stopping.addEventListener('abort', abort)
  try {
    stopping.throwIfAborted()
    const response = await follow(new URL(url), {
      method: 'POST',
      headers: {
        ...basicAuth(new URL(url)),
        'content-type': 'application/json',
        'user-agent': 'seller-squid',
        ...headers,
      },
      body,
      signal: attempt.signal,
    })
    const stream = response.body as AsyncIterable<Uint8Array> | null
    if (stream) await within(ANSWER_MS, readAtMost(stream, ANSWER_BYTES)).catch(abort)
    return { status: response.status }
  } catch (error) {
    return { error: whyFetchFailed(error) }
  } finally {
    clearTimeout(timer)
    stopping.removeEventListener('abort', abort)
  }
}
