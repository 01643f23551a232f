import { examine, type Finding } from '../ops/doctor'
import { checkApiPool, checkEmbedded, checkPendingOrders, checkPorts } from '../ops/doctor/serving'
import type { Context } from '../service/context'
import { systemClock } from '../support/clock'
import { scrub } from '../support/scrub'
import { printable } from '../support/text'

/** Opens what `run` opens besides the squid's database, in the same way. */
async function examineServing({ config, database, embeddedPrograms }: Context): Promise<Finding[]> {
  // If the database does not open, `examine` has said why.
  const db = await database({ migrated: false }).catch(() => undefined)
  const api = config.api()
  const programs = db && (await embeddedPrograms())
  return [
    ...(programs ? [checkEmbedded(programs)] : []),
    ...(api && db ? [await checkApiPool(db)] : []),
    ...(api ? [await checkPendingOrders(api.pendingOrdersDb)] : []),
    ...(await checkPorts(config.settings())),
  ]
}

export async function run(context: Context, _: string[], { json }: { json?: boolean }): Promise<number> {
  const { config, shutdown, print } = context
  const found = await examine({
    settings: config.settings(),
    keys: config.keys(),
    apiSettings: config.api(),
    openDatabase: () => context.database({ migrated: false }),
    // Only a database that the operator has named can be unfit for a store.
    openStore: () => context.invoices({ make: config.invoices()?.db !== undefined, leaveOld: true }),
    clock: systemClock,
    shutdown,
  })
  found.push(...(await examineServing(context)))
  // A message may quote a node, or an error that holds a URL.
  const clean = (message: string): string => printable(scrub(message, config.secrets).replace(/\n\s*/g, ' '))
  const findings = found.map((finding) => ({ ...finding, message: clean(finding.message) }))
  const count = (status: Finding['status']): number => findings.filter((finding) => finding.status === status).length

  if (json) {
    print(JSON.stringify({ ok: count('fail') === 0, findings }))
  } else {
    const width = Math.max(...findings.map(({ check }) => check.length))
    for (const finding of findings) {
      const label = finding.status === 'ok' ? 'ok  ' : finding.status.toUpperCase()
      print(`${label}  ${finding.check.padEnd(width)}  ${finding.message}`)
      if (finding.status !== 'ok') print(`${' '.repeat(width + 8)}→ ${finding.fix}`)
    }
    print(
      `\n${count('fail') === 0 ? 'Ready to sell' : 'Not ready'}. Failures: ${count('fail')}. Warnings: ${count('warn')}.`,
    )
  }
  return count('fail') === 0 ? 0 : 1
}
