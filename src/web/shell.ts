import type { Response } from 'express'
import type { App, Assets, Manifest } from './assets'
import type { Site } from './shared'

/** Only a page that pays may reach the node. */
export function securityHeaders(rpcUrl?: string): Record<string, string> {
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self'",
    "img-src 'self'",
    rpcUrl ? `connect-src 'self' ${new URL(rpcUrl).origin}` : "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'self'",
    "frame-ancestors 'none'",
  ]
  return {
    'Content-Security-Policy': policy.join('; '),
    'X-Content-Type-Options': 'nosniff',
    'Referrer-Policy': 'no-referrer',
    'Cross-Origin-Resource-Policy': 'same-origin',
  }
}

export interface Page {
  app: App
  /** It goes into the HTML as it is, so it is never a shop's text. */
  title: string
  site: Site
  /** What the page shows at first, to spare it a request. */
  data?: object
}

const embed = (id: string, value: object): string =>
  `<script type="application/json" id="${id}">${JSON.stringify(value).replaceAll('<', '\\u003c')}</script>`

/** The HTML of every page. Nothing from a request goes into it. */
function renderShell({ app, title, site, data }: Page, { apps, style, icon }: Manifest): string {
  const { script, preload } = apps[app]
  // A URL's path has its quotes and angle brackets escaped already.
  const assets = `${site.base.replaceAll('&', '&amp;')}/assets`
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>${title}</title>
<link rel="icon" href="${assets}/${icon}">
<link rel="stylesheet" href="${assets}/${style}">
${preload.map((name) => `<link rel="modulepreload" href="${assets}/${name}">`).join('\n')}
${embed('site', site)}${data ? embed('data', data) : ''}
<script type="module" src="${assets}/${script}"></script>
</head>
<body><noscript>This page needs JavaScript.</noscript></body>
</html>
`
}

export function sendPage(response: Response, page: Page, assets: Assets | undefined): void {
  if (assets) response.send(renderShell(page, assets.manifest))
  else response.status(503).type('text').send('The pages are not built. Run `npm run build`.')
}
