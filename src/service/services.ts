import { presetWarnings } from '../config/presets'
import { hasHost, type Settings } from '../config/settings'
import { systemClock } from '../support/clock'
import { FatalError } from '../support/errors'
import { probePort } from '../support/ports'
import type { CheckoutOptions } from '../web'
import type { Context } from './context'

export function warnAboutSettings({ config, log }: Context): void {
  const settings = config.settings()
  for (const warning of presetWarnings(settings)) log.warn(warning)
  if (!hasHost(settings) && !settings.invoices) log.warn('Nothing is on sale. Set MERCHANT_KEYS to take invoices.')
}

/** Fails before anything slow has started, and before a processor has begun to send. */
export async function requireFreePort(port: number, host: string | undefined, fix: string): Promise<void> {
  await probePort(port, host).catch(({ code }: NodeJS.ErrnoException) => {
    if (code === 'EADDRINUSE') throw new FatalError(`Port ${port} is in use. Stop what is using it, or ${fix}.`)
    if (code === 'EACCES') throw new FatalError(`This user may not listen on port ${port}; ${fix}.`)
    throw new FatalError(`Cannot listen on ${host} (${code}). Set LISTEN_HOST to an address of this machine.`)
  })
}

export async function requireServerPorts(settings: Settings): Promise<void> {
  const { gqlPort, webPort, listenHost } = settings
  if (hasHost(settings)) await requireFreePort(gqlPort, listenHost, 'set GQL_PORT to another')
  await requireFreePort(webPort, listenHost, 'set WEB_PORT to another')
}

/** The Subsquid SDK has a logger of its own, which would print URLs whole. */
async function adoptSdkLog({ log }: Context): Promise<void> {
  const { createPinoSink, setRootSink } = await import('@subsquid/logger')
  const sink = createPinoSink(log)
  setRootSink(({ time: _, ...record }) => sink(record as Parameters<typeof sink>[0]))
}

/** Returns its URL. A seller with no host chain has no GraphQL API: all of it is about names and energy. */
async function startGraphql(context: Context): Promise<string | undefined> {
  const { config, log, shutdown } = context
  const [settings, apiSettings] = [config.settings(), config.api()]
  if (!hasHost(settings) || !apiSettings) return undefined
  const { startApi } = await import('../api/graphql/index.js')
  const api = await startApi({ settings, apiSettings, db: await context.database(), log })
  shutdown.add(api.stop)
  return api.url
}

/** Starts the GraphQL API and the web server, with the parts that are on. Neither is given a signing key. */
export async function startServers(
  context: Context,
  checkout?: CheckoutOptions,
): Promise<{ graphql?: string; web: string }> {
  const { config, log, shutdown } = context
  const [settings, db] = [config.settings(), await context.database()]
  await adoptSdkLog(context)
  const invoices =
    settings.invoices && (await (await import('./invoicing.js')).createInvoicing(context, settings.invoices, checkout))
  const graphql = await startGraphql(context)
  const { startWebServer } = await import('../ops/index.js')
  const { createPages } = await import('../web/index.js')
  const web = await startWebServer({
    settings,
    db,
    log,
    invoices,
    ownProblems: () => context.processor?.problems() ?? [],
    routes: (status) => createPages({ settings, db, status, graphqlUrl: graphql, log, ...checkout }),
  })
  shutdown.add(web.stop)
  log.info({ graphql, web: web.url }, 'Serving')
  return { graphql, web: web.url }
}

/** Starts the indexer, settlement, the shop's webhooks and Starknet. `done` rejects on a fault that no retry mends. */
export async function startProcessing(context: Context): Promise<{ done: Promise<void> }> {
  const { config, log, shutdown } = context
  const [settings, db] = [config.settings(), await context.database()]
  await adoptSdkLog(context)
  const invoices = settings.invoices && (await context.connectInvoices())
  if (invoices) {
    // Before the processor, which may wait for a node: events that are queued need none.
    const { startInvoiceWebhooks } = await import('../invoices/webhooks/index.js')
    shutdown.add(startInvoiceWebhooks({ store: invoices, clock: systemClock, log }).stop)
    const { startBackups } = await import('../invoices/store/backup/automatic.js')
    shutdown.add(startBackups({ db: invoices.db, dir: settings.invoices?.backupDir, clock: systemClock, log }).stop)
  }
  const starknet = settings.invoices?.starknet ?? settings.invoices?.starknetNodes
  if (invoices && starknet) {
    const { startStarknet } = await import('./starknet.js')
    shutdown.add(startStarknet(starknet, invoices, log).stop)
  }
  const { startProcessor } = await import('./processor.js')
  const processor = await startProcessor({ settings, keys: config.keys(), db, invoices, log })
  shutdown.add(processor.stop)
  context.processor = processor
  return processor
}
