import { createHmac } from 'node:crypto'
import { basicAuth } from '../../chain/basic-auth'
import { messageOf } from '../../support/errors'
import { scrub } from '../../support/scrub'
import type { Queued } from './queue'

export interface Receiver {
  url: string
  secret: string
  /** For the whole of one attempt, from looking up the host to the answer's status. */
  timeoutMs?: number
}

const TIMEOUT_MS = 15_000
const BASE64_SECRET = /^whsec_([A-Za-z0-9+/]+={0,2})$/

/** As Standard Webhooks signs. A secret in its `whsec_` form is base64; any other is taken as it is written. */
export function sign(secret: string, id: string, timestamp: number, body: string): string {
  const encoded = BASE64_SECRET.exec(secret)?.[1]
  const key = encoded ? Buffer.from(encoded, 'base64') : secret
  return `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`
}

/** Makes one attempt. Returns why it failed, or undefined when the receiver took the event. */
export async function post(
  { url, secret, timeoutMs = TIMEOUT_MS }: Receiver,
  { id, body }: Queued,
  now: number,
  stopping: AbortSignal,
): Promise<string | undefined> {
  const timestamp = Math.floor(now / 1000)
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
        'webhook-id': id,
        'webhook-timestamp': String(timestamp),
        'webhook-signature': sign(secret, id, timestamp, body),
      },
      body,
      redirect: 'manual',
      signal: attempt.signal,
    })
    await response.body?.cancel().catch(() => undefined)
    if (response.ok) return undefined
    const redirected = response.status >= 300 && response.status < 400
    return `HTTP ${response.status}${redirected ? '; redirects are not followed, so correct WEBHOOK_URL' : ''}`
  } catch (error) {
    const cause = (error as Error).cause ?? error
    return scrub(messageOf(cause) || ((cause as NodeJS.ErrnoException).code ?? 'no connection'))
  } finally {
    clearTimeout(timer)
    stopping.removeEventListener('abort', abort)
  }
}
