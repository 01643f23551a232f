import { fail, type Finding } from '../../../support/finding'
import type { InvoiceStore } from '../../store'
import { WHEN_STRANDED, whyStranded } from '../watched'

/** For settings that name no node of Starknet. */
export async function checkStarknetOff(openStore: () => Promise<InvoiceStore>): Promise<Finding[]> {
  // A store that fails has its own finding.
  const stranded = await openStore()
    .then(({ db }) => whyStranded(db))
    .catch(() => undefined)
  return stranded ? [fail('Starknet', stranded, WHEN_STRANDED)] : []
}
