import { hexToString } from '@polkadot/util'
import { decodeKey } from '@subsquid/substrate-runtime/lib/runtime/storage'
import { type ChainState, createChain } from '../../chain/chain'
import { readProperties } from '../../chain/properties'
import type { Rpc } from '../../chain/rpc'
import type { Terms } from '../../config/settings'
import { domainsPallet } from '../../orders/products/domain/pallet'
import { amountRange } from '../../orders/products/energy/rules'
import type { HostFacts, HostView } from '../../server-extension/context'
import { ApiError } from '../../server-extension/errors'
import { cached } from '../../support/cached'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import { within } from '../../support/within'

const FACTS_FRESH_MS = 5000
/** How long `sellerConfigInfo` waits for a host that has never answered. */
const FIRST_FACTS_MS = 3000
const MAX_TLDS = 100

export function createHostView(deps: { rpc: Rpc; terms: Terms; timeoutMs: number; log: Logger }): HostView {
  const { rpc, terms, timeoutMs, log } = deps
  const chain = createChain(rpc)

  // The best block, not the finalized one: a name that was taken a moment ago should not be paid for.
  const head = cached(0, async () => {
    const hash = await rpc.call<string>('chain_getBlockHash', [])
    const { number } = await rpc.call<{ number: string }>('chain_getHeader', [hash])
    return chain.stateAt({ height: Number(number), hash })
  })

  async function tldsAt(state: ChainState): Promise<string[]> {
    if ((await domainsPallet(state).listsTld('sub')) === undefined) return terms.tlds
    const prefix = state.runtime.encodeStorageKey('Domains.SupportedTlds')
    const keys = await rpc.call<string[]>('state_getKeysPaged', [prefix, MAX_TLDS, prefix, state.block.hash])
    const { scaleCodec, description } = state.runtime
    const layout = description.storage.Domains!.items.SupportedTlds!
    return keys.map((key) => hexToString(decodeKey(scaleCodec, layout, key)[0])).sort()
  }

  async function readFacts(): Promise<HostFacts> {
    const [state, { name, decimals: decimal }] = await Promise.all([head(), readProperties(rpc)])
    return {
      token: name === undefined || decimal === undefined ? undefined : { name, decimal },
      tlds: await tldsAt(state),
      energyRange: amountRange(state, terms),
    }
  }

  let known: HostFacts | undefined
  const refreshFacts = cached(FACTS_FRESH_MS, () =>
    within(
      FIRST_FACTS_MS,
      readFacts().then((facts) => void (known = facts)),
    ).catch((error) => log.debug({ reason: messageOf(error) }, 'Cannot read the host chain’s terms')),
  )

  return {
    async atHead(read) {
      try {
        return await within(timeoutMs, head().then(read))
      } catch (error) {
        log.warn({ reason: messageOf(error) }, 'Cannot ask the host chain for a quote')
        throw new ApiError('SERVICE_UNAVAILABLE', 'The host chain cannot be asked just now. Try again shortly.')
      }
    },

    async facts() {
      const refreshed = refreshFacts()
      if (!known) await refreshed
      return known
    },
  }
}
