import { type ArchiveRegistrySubstrate, lookupInSubstrateRegistry } from '@subsquid/archive-registry'
import { fetchText } from '../../chain/sqd/http'

export const REGISTRY_URL = 'https://cdn.subsquid.io/archives/substrate.json'

const TIMEOUT_MS = 3000

/** What `lookupArchive` answers. That blocks the whole process on a request with no time-out, so we fetch the list. */
export async function lookUpGateway(network: string, signal: AbortSignal, registryUrl = REGISTRY_URL): Promise<string> {
  const registry = JSON.parse(
    await fetchText(registryUrl, { timeoutMs: TIMEOUT_MS, signal }),
  ) as ArchiveRegistrySubstrate
  const [provider] = lookupInSubstrateRegistry(network, registry, { release: 'ArrowSquid' })
  if (!provider) throw new Error('it lists none')
  return provider.dataSourceUrl
}
