import { once } from 'node:events'
import type { Server } from 'node:http'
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

/** The SDK's own server can only listen on every interface, so its routes are served here. */
async function listen(registry: Registry, port: number, host: string): Promise<Server> {
  const { default: express } = await import('express')
  const app = express().get('/metrics/:name?', ({ params: { name }, query }, response, next) => {
    if (name && !registry.getSingleMetric(name)) return next()
    if (!name && query.json === 'true') return void registry.getMetricsAsJSON().then((all) => response.json(all), next)
    const reading = name ? registry.getSingleMetricAsString(name) : registry.metrics()
    reading.then((text) => response.type(registry.contentType).end(text), next)
  })
  const server = app.disable('x-powered-by').listen({ port, host })
  await once(server, 'listening')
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
