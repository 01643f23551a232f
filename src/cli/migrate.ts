import { migrate } from '../db'
import type { Context } from './context'

export async function run({ config, database, invoices, print }: Context): Promise<void> {
  const hasStore = config.invoices() !== undefined
  const applied = await migrate(await database({ migrated: false }))
  for (const name of applied) print(`Applied ${name}`)
  print('The database is up to date.')
  if (!hasStore) return
  await invoices()
  print('The invoice store is up to date.')
}
