import type { Request } from 'express'
import type { Settings } from '../../config/settings'
import { GreenfieldError } from '../../http/errors'

type Site = Pick<Settings, 'publicUrl'>

const HOST = /^([\w-]+(\.[\w-]+)*\.?|\[[\da-f:.]+\])(:\d{1,5})?$/i

/** Where to mount the API. A proxy may hand a request on with the path of `PUBLIC_URL` or without it. */
export function greenfieldPaths({ publicUrl }: Site): string[] {
  const base = publicUrl ? new URL(publicUrl).pathname.replace(/\/$/, '') : ''
  return [...new Set(['/api/v1', `${base}/api/v1`])]
}

/**
 * Where buyers find the pages. Without `PUBLIC_URL` it is where this request was sent. That is never stored, so a
 * caller's headers decide only what that caller is told.
 */
export function siteOf(request: Request, { publicUrl }: Site): string {
  if (publicUrl) return publicUrl
  const host = request.get('host') ?? ''
  const origin = `${/^https\b/i.test(request.get('x-forwarded-proto') ?? '') ? 'https' : 'http'}://${host}`
  if (host.length <= 260 && HOST.test(host) && URL.canParse(origin)) return new URL(origin).origin
  throw new GreenfieldError(400, 'invalid-host', 'The Host header is not a host name. Correct it, or set PUBLIC_URL.')
}

export const pageOf = (site: string, { id }: { id: string }): string => `${site}/i/${id}`
