import { presetWarnings } from '../config/presets'
import type { HostedSettings } from '../config/settings'
import { FatalError } from '../support/errors'
import { probePort } from '../support/ports'
import type { CheckoutOptions } from '../web'
import type { Context } from './context'

export function warnAboutPresets({ settings, log }: Context): void {
  for (const warning of presetWarnings(settings())) log.warn(warning)
}

/** Fails before anything slow has started, and before a processor has begun to send. */
export async function requireFreePort(port: number, host: string | undefined, fix: string): Promise<void> {
  await probePort(port, host).catch(({ code }: NodeJS.ErrnoException) => {
    if (code === 'EADDRINUSE') throw new FatalError(`Port ${port} is in use. Stop what is using it, or ${fix}.`)
    if (code === 'EACCES') throw new FatalError(`This user may not listen on port ${port}; ${fix}.`)
    throw new FatalError(`Cannot listen on ${host} (${code}). Set LISTEN_HOST to an address of this machine.`)
  })
}

export async function requireServerPorts({ gqlPort, webPort, listenHost }: HostedSettings): Promise<void> {
  await requireFreePort(gqlPort, listenHost, 'set GQL_PORT to another')
  await requireFreePort(webPort, listenHost, 'set WEB_PORT to another')
}

/** The Subsquid SDK has a logger of its own, which would print URLs whole. */
async function adoptSdkLog({ log }: Context): Promise<void> {
  const { createPinoSink, setRootSink } = await import('@subsquid/logger')
  const sink = createPinoSink(log)
  setRootSink(({ time: _, ...record }) => sink(record as Parameters<typeof sink>[0]))
}

/** Starts the GraphQL API and the web server. Neither is given a signing key. */
export async function startServers(
  context: Context,
  checkout?: CheckoutOptions,
): Promise<{ graphql: string; web: string }> {
  const { config, log, shutdown } = context
  const [settings, db] = [config.settings(), await context.database()]
  await adoptSdkLog(context)
  const { startApi } = await import('../api/graphql/index.js')
  const api = await startApi({ settings, apiSettings: config.api()!, db, log })
  shutdown.add(api.stop)
  const { startWebServer } = await import('../ops/index.js')
  const { createPages } = await import('../web/index.js')
  const web = await startWebServer({
    settings,
    db,
    log,
    ownProblems: () => context.processor?.problems() ?? [],
    routes: (status) => createPages({ settings, db, status, graphqlUrl: api.url, log, ...checkout }),
  })
  shutdown.add(web.stop)
  log.info({ graphql: api.url, web: web.url }, 'Serving')
  return { graphql: api.url, web: web.url }
}

/** Starts the indexer and settlement. `done` rejects if they meet a fault that no retry mends. */
export async function startProcessing(context: Context): Promise<{ done: Promise<void> }> {
  const { config, log, shutdown } = context
  const db = await context.database()
  await adoptSdkLog(context)
  const { startProcessor } = await import('../service/processor.js')
  const processor = await startProcessor({ settings: config.settings(), keys: config.keys(), db, log })
  shutdown.add(processor.stop)
  context.processor = processor
  return processor
}
