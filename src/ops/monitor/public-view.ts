// What somebody with no merchant key may learn of a seller.
//
// A seller of names alone hides nothing: dapps are given its treasury, and its keys sign a record for every order. A
// shop's takings are its own business, and they follow from the address of its payer, which sweeps every invoice.
import { hasHost, type Settings } from '../../config/settings'
import type { Health, StatusReader } from './status'

/** In SS58 or in hex. Messages name one where the operator must list it or fund it. */
const ACCOUNT = /\b(?:0x[\da-f]{64}|[1-9A-HJ-NP-Za-km-z]{46,50})\b/g

function withoutAccounts<T extends Health>(health: T): T {
  const { problems, chains } = health
  return {
    ...health,
    problems: problems.map((problem) => ({ ...problem, message: problem.message.replace(ACCOUNT, '(an account)') })),
    chains: { ...chains, seller: chains.seller && { ...chains.seller, signer: undefined } },
  }
}

export function publicView(reader: StatusReader, settings: Settings): StatusReader {
  if (hasHost(settings) && !settings.invoices) return reader
  return {
    health: async () => withoutAccounts(await reader.health()),
    async status() {
      const status = withoutAccounts(await reader.status())
      // Where there are orders, GraphQL lists every payment. Elsewhere, an exact sum would lead to the treasury.
      return hasHost(settings) ? status : { ...status, payments: undefined }
    },
  }
}
