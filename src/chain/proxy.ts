// Sends this process's outgoing requests through the proxies that the settings name.
import type { Agent, AgentOptions } from 'node:http'
import { proxyFor, type ProxySettings } from '../config/proxy'
import { basicAuth } from './basic-auth'

/** For asking this machine itself, by whatever address. */
export const directFetch = globalThis.fetch

let chooseAgent: typeof proxyAgentFor | undefined

/** For `node:http` and `ws`. Undefined when the URL is reached directly. */
export function proxyAgentFor(url: string | URL, options?: AgentOptions): Agent | undefined {
  return chooseAgent?.(url, options)
}

/**
 * Replaces the global `fetch` and `WebSocket`, so call it before loading polkadot.js's providers, which keep the ones
 * that they find. With no proxy it changes nothing, and loads nothing.
 */
export async function useProxies(settings: ProxySettings): Promise<void> {
  if (!settings.https && !settings.http) return
  const [undici, { HttpProxyAgent }, { HttpsProxyAgent }, { WebSocket }] = await Promise.all([
    import('undici'),
    import('http-proxy-agent'),
    import('https-proxy-agent'),
    import('ws'),
  ])

  // Plain HTTP is handed over as it is, since many a proxy opens tunnels only to port 443.
  chooseAgent = (url, options) => {
    const target = new URL(url)
    const proxy = proxyFor(settings, target)
    if (!proxy) return undefined
    return target.protocol === 'http:' ? new HttpProxyAgent(proxy, options) : new HttpsProxyAgent(proxy, options)
  }
  const dispatcher = new undici.Agent({
    factory(origin, options) {
      const uri = proxyFor(settings, new URL(origin))
      if (!uri) return new undici.Pool(origin, options)
      return new undici.ProxyAgent({ uri, token: basicAuth(new URL(uri)).authorization, proxyTunnel: false })
    },
  })

  Object.assign(globalThis, {
    // Not Node's own `fetch`: which dispatchers that can use depends on the version of Node.
    fetch: (...[url, request]: Parameters<typeof undici.fetch>) => undici.fetch(url, { ...request, dispatcher }),
    WebSocket: class extends WebSocket {
      constructor(url: string, protocols?: string | string[]) {
        super(url, protocols, { agent: proxyAgentFor(url) })
      }
    },
  })
}
