// The headers by which a receiver knows that an event is ours.
import { createHmac } from 'node:crypto'

const BASE64_SECRET = /^whsec_([A-Za-z0-9+/]+={0,2})$/

/** As Standard Webhooks signs. A secret in its `whsec_` form is base64; any other is taken as it is written. */
export function standardSignature(secret: string, id: string, body: string, now: number): Record<string, string> {
  const timestamp = Math.floor(now / 1000)
  const encoded = BASE64_SECRET.exec(secret)?.[1]
  const key = encoded ? Buffer.from(encoded, 'base64') : secret
  return {
    'webhook-id': id,
    'webhook-timestamp': String(timestamp),
    'webhook-signature': `v1,${createHmac('sha256', key).update(`${id}.${timestamp}.${body}`).digest('base64')}`,
  }
}

/** As BTCPay Server signs. */
export function btcPaySignature(secret: string, body: string): Record<string, string> {
  return { 'BTCPay-Sig': `sha256=${createHmac('sha256', secret).update(body).digest('hex')}` }
}
