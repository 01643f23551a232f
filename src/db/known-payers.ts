import type { Settings } from '../config/settings'
import type { AccountId } from '../support/account'
import type { IndexBasis } from './index-basis'

export type KnownPayers = Pick<IndexBasis, 'payers' | 'retiredAt'>

/**
 * The settings of a seller with invoices, as if they listed the keys that its store or index has had. A block of retirement
 * in the settings overrules the known one. The `current` key gets none from here, or its own records would not count.
 */
export function withPayers<S extends Settings>(settings: S, known: KnownPayers, current?: AccountId): S {
  if (!settings.invoices) return settings
  const { seller } = settings
  const previousPayers = [...new Set([...seller.previousPayers, ...known.payers.filter((key) => key !== current)])]
  const blocks = previousPayers.map((key) => [key, seller.retiredAt?.[key] ?? known.retiredAt?.[key]])
  return { ...settings, seller: { ...seller, previousPayers, retiredAt: Object.fromEntries(blocks) } }
}
