import { once } from 'node:events'
import { createServer, type Server } from 'node:http'
import type { AddressInfo } from 'node:net'
import { PrometheusServer } from '@subsquid/util-internal-processor-tools'
import type { Registry } from 'prom-client'
import { FatalError, messageOf } from '../../support/errors'

type RunnerMetrics = Parameters<PrometheusServer['addRunnerMetrics']>[0]

export interface Metrics {
  /** What a run takes in place of the SDK's server, which always listens, never closes, and serves a single run. */
  server: PrometheusServer
  close(): Promise<void>
}

/** The SDK's routes: all metrics, as text or JSON, and one by its name. Undefined for anything else. */
async function answer(registry: Registry, url = ''): Promise<{ type: string; body: string } | undefined> {
  if (url === '/metrics?json=true')
    return { type: 'application/json', body: JSON.stringify(await registry.getMetricsAsJSON()) }
  const [isRoute, name] = /^\/metrics(?:\/(\w+))?(?:\?|$)/.exec(url) ?? []
  if (!isRoute || (name && !registry.getSingleMetric(name))) return undefined
  return {
    type: registry.contentType,
    body: await (name ? registry.getSingleMetricAsString(name) : registry.metrics()),
  }
}

/** The SDK's own server can only listen on every interface. */
async function listen(registry: Registry, port: number, host: string): Promise<Server> {
  const server = createServer(({ url }, response) => {
    answer(registry, url).then(
      (found) =>
        found ? response.writeHead(200, { 'content-type': found.type }).end(found.body) : response.writeHead(404).end(),
      () => response.writeHead(500).end(),
    )
  })
  await once(server.listen({ port, host }), 'listening')
  return server
}

/** Serves the SDK's metrics of the latest run on `port`, or nowhere without one. */
export function createMetrics(port: number | undefined, host: string): Metrics {
  let current: RunnerMetrics
  let listening: Promise<Server> | undefined

  function registry(): Registry {
    const sdk = new PrometheusServer()
    sdk.addRunnerMetrics(new Proxy(current, { get: (_first, key) => Reflect.get(current, key) }))
    return (sdk as unknown as { registry: Registry }).registry
  }

  const server = {
    addRunnerMetrics: (metrics: RunnerMetrics) => void (current = metrics),
    async serve() {
      if (port === undefined) return { port: 'none' }
      const listener = await (listening ??= listen(registry(), port, host)).catch((error: unknown) => {
        throw new FatalError(
          `Cannot serve metrics on port ${port}: ${messageOf(error)}. Change PROCESSOR_PROMETHEUS_PORT.`,
        )
      })
      return listener.address() as AddressInfo
    },
  }

  return {
    server: server as unknown as PrometheusServer,
    async close() {
      const listener = await listening?.catch(() => undefined)
      if (listener) await new Promise((closed) => listener.close(closed).closeAllConnections())
    },
  }
}
