import { sellerPreset } from '../../config/presets'
import type { SellerChainSettings } from '../../config/settings'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { type ArchiveClient, isPortalKey } from '../sdk/archive-client'
import { connectGateway } from '../sdk/gateway-client'
import { connectPortal } from '../sdk/portal-client'
import { lookUpGateway } from '../sdk/registry'

/** A Portal or a gateway. */
export interface Archive {
  name: 'Portal' | 'gateway'
  /** The setting that names it, or turns it off. */
  setting: string
  url: string
  key: string | undefined
  connect(signal: AbortSignal): ArchiveClient
}

interface Lookup {
  seller: SellerChainSettings
  /** How many finalized blocks are still to be indexed. */
  distance: number
  registryUrl?: string
  signal: AbortSignal
  log: Logger
}

/** A public archive seldom has blocks this recent, and RPC covers them sooner than a silent one is given up. */
const WORTH_A_PUBLIC_ARCHIVE = 1000

/**
 * The archive that a setting names, the Portal before the gateway. A public one stands in only while
 * `SELLER_GATEWAY_URL` is not set at all. Undefined when there is none to use.
 */
export async function chooseArchive(lookup: Lookup): Promise<Archive | undefined> {
  const { seller, distance, registryUrl, signal, log } = lookup
  const { portalUrl, gatewayUrl, gatewayKey: key } = seller
  if (portalUrl && portalUrl !== 'off') return portal(portalUrl, key)
  if (gatewayUrl) return gatewayUrl === 'off' ? undefined : gateway(gatewayUrl, key)
  if (distance < WORTH_A_PUBLIC_ARCHIVE) return undefined

  const preset = sellerPreset(seller.name)
  if (preset?.portalUrl && portalUrl !== 'off') return portal(preset.portalUrl, key)
  try {
    return gateway(await lookUpGateway(preset?.registryName ?? seller.name, signal, registryUrl), key)
  } catch (error) {
    log.debug(`The archive registry named no gateway for ${seller.name}: ${messageOf(error)}`)
    return preset?.gatewayUrl ? gateway(preset.gatewayUrl, key) : undefined
  }
}

function portal(url: string, given: string | undefined): Archive {
  const key = given && isPortalKey(given) ? given : undefined
  const connect = (signal: AbortSignal): ArchiveClient => connectPortal(url, key, signal)
  return { name: 'Portal', setting: 'SELLER_PORTAL_URL', url, key, connect }
}

function gateway(url: string, given: string | undefined): Archive {
  const key = given && !isPortalKey(given) ? given : undefined
  const connect = (signal: AbortSignal): ArchiveClient => connectGateway(url, key, signal)
  return { name: 'gateway', setting: 'SELLER_GATEWAY_URL', url, key, connect }
}
