import { createHmac } from 'node:crypto'
import { postJson, whyNotTaken } from '../../chain/post-json'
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
  const headers = {
    'webhook-id': id,
    'webhook-timestamp': String(timestamp),
    'webhook-signature': sign(secret, id, timestamp, body),
  }
  return whyNotTaken(await postJson({ url, headers, body, timeoutMs, stopping }), 'WEBHOOK_URL')
}
