import { setTimeout as sleep } from 'node:timers/promises'
import { useProxies } from '../chain/proxy'
import { loadConfig } from '../config'
import { isUnconfigured, readSource } from '../config/source'
import { type Context, createContext } from '../service/context'
import { FatalError, messageOf, UsageError } from '../support/errors'
import { captureConsole, createLog } from '../support/log'
import { scrub } from '../support/scrub'
import { createShutdown } from '../support/shutdown'
import { printable } from '../support/text'
import type { CommandSpec } from './commands'
import { findSandbox } from './sandbox-folder'
import { aborted } from './signals'

interface Invocation {
  args: string[]
  options: { env?: string; graphql?: string; rpc?: string }
  signal: AbortSignal
}

interface CommandModule {
  run(context: Context, args: string[], options: object): Promise<number | void>
}

// How long an interrupted command has for its last words, and then how long its resources have to close.
const LAST_WORDS_MS = 300
const SHUTDOWN_MS = 25_000

function envFileFor(spec: CommandSpec, { env, graphql, rpc }: Invocation['options']): string | false | undefined {
  if (spec.selfContained) return false
  if (env !== undefined) return env
  if (spec.prefersSandbox) return graphql || rpc ? undefined : findSandbox()
  // With no settings at all, a command of the desk could only fail.
  const isOfDesk = !spec.service && spec.needs?.some((part) => part === 'settings' || part === 'invoices')
  const sandbox = isOfDesk && isUnconfigured(readSource({})) && findSandbox()
  if (sandbox) process.stderr.write('There is no .env here, so this is about the running sandbox.\n')
  return sandbox || undefined
}

/** Runs a command, releases what it held however it ended, and returns the exit code. */
export async function execute(spec: CommandSpec, { args, options, signal }: Invocation): Promise<number> {
  const config = loadConfig({ envFile: envFileFor(spec, options) })
  const log = createLog({ level: config.logLevel, secrets: config.secrets })
  captureConsole(log)
  const shutdown = createShutdown((err) => log.warn({ err }, 'Something did not close cleanly'))
  const context = createContext({ config, log, shutdown, signal })

  async function runCommand(): Promise<number> {
    if (spec.needs) config.check(spec.needs)
    for (const warning of config.warnings) log.warn(warning)
    // The sandbox keeps to this machine, so it runs whatever proxy the shell names.
    if (spec.usage !== 'sandbox') await useProxies(config.proxy())
    const command: CommandModule = await import(`./${spec.usage.split(' ')[0]}.js`)
    return (await command.run(context, args, options)) ?? 0
  }

  const interruptedCode = (): number => (spec.service ? 0 : signal.reason)

  async function interruption(): Promise<number> {
    await aborted(signal)
    return sleep(LAST_WORDS_MS, interruptedCode())
  }

  function report(error: unknown): number {
    if (error instanceof UsageError || error instanceof FatalError) {
      const lines = scrub(error.message, config.secrets).split('\n').map(printable)
      process.stderr.write(`${lines.join('\n')}\n`)
      return error instanceof UsageError ? 2 : 1
    }
    if (signal.aborted) return interruptedCode()
    log.fatal({ err: error }, messageOf(error))
    return 1
  }

  // Left to Node, a stray error would be printed with whatever secret it holds.
  const crash = new Promise<never>((_, reject) => process.on('uncaughtException', reject))
  const exitCode = await Promise.race([runCommand(), interruption(), crash]).catch(report)

  const closed = await Promise.race([shutdown.run().then(() => true), sleep(SHUTDOWN_MS, false)])
  if (!closed) log.warn('Gave up waiting for a clean stop. Nothing is lost: the next start takes up the work.')
  return exitCode
}
