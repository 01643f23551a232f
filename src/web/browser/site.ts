import type { Site } from '../shared'

/** What the server has put in the page. */
export const embedded = <T>(id: 'site' | 'data'): T => JSON.parse(document.getElementById(id)!.textContent!)

export const site = embedded<Site>('site')

/** One of the site's paths, such as `/orders`, as a visitor reaches it. */
export const pathTo = (path: string): string => site.base + path
