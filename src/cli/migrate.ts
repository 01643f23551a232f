import { hasHost } from '../config/settings'
import { migrate } from '../db'
import type { Context } from '../service/context'
import { messageOf } from '../support/errors'

export async function run(context: Context): Promise<void> {
  const { config, database, print } = context
  const applied = await migrate(await database({ migrated: false }))
  for (const name of applied) print(`Applied ${name}`)
  print('The database is up to date.')
  if (config.invoices()) await migrateStore(context)
}

/** A deployment starts nothing until this command succeeds, and a store that is down must not stop orders. */
async function migrateStore({ config, invoices, log, print }: Context): Promise<void> {
  try {
    await invoices({ make: true })
    print('The invoice store is up to date.')
  } catch (error) {
    const sellsOrders = config.problems(['settings']).length === 0 && hasHost(config.settings())
    if (!sellsOrders) throw error
    log.warn({ error: messageOf(error) }, 'The invoice store is not migrated. The first process to reach it does that')
  }
}
