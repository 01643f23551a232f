import type { RequestHandler } from 'express'
import type { Settings } from '../config/settings'

/** The path of PUBLIC_URL, such as `/shop`. Empty at the root. */
export const baseOf = ({ publicUrl }: Pick<Settings, 'publicUrl'>): string =>
  publicUrl ? new URL(publicUrl).pathname.replace(/\/$/, '') : ''

/** Serves `handle` at the root and under the path of PUBLIC_URL, since a proxy may strip that path or keep it. */
export function underBase(settings: Pick<Settings, 'publicUrl'>, handle: RequestHandler): RequestHandler {
  const base = baseOf(settings)
  return (request, response, next) =>
    handle(request, response, (error?: unknown) => {
      const { url } = request
      if (error || base === '' || !url.startsWith(`${base}/`)) return next(error)
      request.url = url.slice(base.length)
      handle(request, response, (error?: unknown) => {
        request.url = url
        next(error)
      })
    })
}
