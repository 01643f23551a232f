import { within } from '../support/within'
import { basicAuth } from './basic-auth'
import { whyFetchFailed } from './fetch-failure'
import { readAtMost } from './read-at-most'

export interface Post {
  /** Credentials in it are sent as Basic authentication. */
  url: string
  headers: Record<string, string>
  body: string
  /** From looking up the host to the answer's status. */
  timeoutMs: number
  stopping: AbortSignal
}

/** The answer's HTTP status, or why there was none. Of the URL, `error` names only the host. */
export type Answer = { status: number; error?: undefined } | { status?: undefined; error: string }

/** An answer's body is read and dropped, so that the receiver can finish its work. It is cut at this size or time. */
const ANSWER_BYTES = 65_536
const ANSWER_MS = 1000

export const isTaken = ({ status = 0 }: Answer): boolean => status >= 200 && status < 300
export const isRedirect = ({ status = 0 }: Answer): boolean => status >= 300 && status < 400

/** Makes one attempt, and follows no redirect. Never rejects. */
export async function postJson({ url, headers, body, timeoutMs, stopping }: Post): Promise<Answer> {
  const attempt = new AbortController()
  const abort = (): void => attempt.abort(new Error(`no answer in ${timeoutMs / 1000} s`))
  const timer = setTimeout(abort, timeoutMs)
  stopping.addEventListener('abort', abort)
  try {
    stopping.throwIfAborted()
    const response = await fetch(Object.assign(new URL(url), { username: '', password: '' }), {
      method: 'POST',
      headers: {
        ...basicAuth(new URL(url)),
        'content-type': 'application/json',
        'user-agent': 'seller-squid',
        ...headers,
      },
      body,
      redirect: 'manual',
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
