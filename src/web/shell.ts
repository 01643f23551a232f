import type { Manifest } from './assets'
import type { Site } from './shared'

/** Only the checkout may reach the node. */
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

/** The HTML of every page. Nothing from a request goes into it. */
export function renderShell(title: string, site: Site, { script, preload, style, icon }: Manifest): string {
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
<script type="application/json" id="site">${JSON.stringify(site).replaceAll('<', '\\u003c')}</script>
<script type="module" src="${assets}/${script}"></script>
</head>
<body><noscript>This page needs JavaScript.</noscript></body>
</html>
`
}
