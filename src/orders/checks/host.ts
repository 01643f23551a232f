import { existentialDeposit, readAccount } from '../../chain/balance'
import { timed } from '../../chain/chain'
import { inTokens, type Network } from '../../chain/examine'
import { createExplorer } from '../../chain/explorer'
import type { HostChainSettings, Terms } from '../../config/settings'
import { type AccountId, formatAccount } from '../../support/account'
import { systemClock } from '../../support/clock'
import { fail, type Finding, ok, warn } from '../../support/finding'
import { silentLog } from '../../support/log'
import { hostPlanckFor } from '../products/price'
import type { Product } from '../products/product'

const EXPLORER_TIMEOUT_MS = 10_000
// An explorer may trail the chain by a little and still be of use.
const EXPLORER_LAG_BLOCKS = 10

/** An ordinary sale: what the buyer pays in seller planck, and what it takes from the registrar in host planck. */
export interface Sample {
  what: string
  price: bigint
  cost: bigint
  /** What the price is a factor of. */
  hostPrice: bigint
  /** Where the buyer chooses the amount: the least that can be bought, in host planck. */
  least?: bigint
}

export interface Offer {
  finding: Finding
  sample?: Sample
}

interface Shop {
  host: Network
  settings: HostChainSettings
  terms: Terms
  registrar: AccountId
}

function sampleItem(product: Product, { host, terms }: Shop): { item: string; what: string } {
  if (product.id === 'domain') return { item: `sample-of-a-name.${terms.tlds[0]}`, what: 'A long name' }
  return { item: String(terms.energy.max), what: `Energy for ${inTokens(terms.energy.max, host.token)}` }
}

/** Whether the registrar may deliver this product, and on what terms. */
export async function checkProduct(product: Product, shop: Shop): Promise<Offer> {
  const { host, settings, registrar } = shop
  const supply = await product.supply(host.state, registrar)
  if (supply.kind === 'withdrawn') return { finding: ok(product.id, 'It is not on sale; orders for it are refunded.') }
  if (supply.kind === 'unauthorized') {
    const address = formatAccount(registrar, settings.ss58Prefix)
    const fix = `Have the sudo key add ${address} as a proxy with no delay, or set HOST_REGISTRAR_SURI to one that is.`
    return { finding: fail(product.id, supply.message, fix) }
  }
  const { item, what } = sampleItem(product, shop)
  const { price, error } = await product.appraise({ item, target: undefined }, host.state)
  if (price === undefined || error !== undefined) {
    const message = `${what} (${item}) would be refused: ${product.errors.reasons[error ?? ''] ?? error}`
    return { finding: warn(product.id, message, 'Check HOST_TLDS and ENERGY_MAX against the chain.') }
  }
  const { cost } = await supply.deliver({ item, target: registrar })
  const least = product.id === 'energy' ? supply.cheapest : undefined
  return {
    finding: ok(product.id, 'The registrar may deliver it.'),
    sample: { what, price, cost, hostPrice: hostPlanckFor(price, shop.terms.priceFactor), least },
  }
}

export async function checkRegistrar({ host, settings, registrar }: Shop, perSale: bigint): Promise<Finding> {
  const { spendable } = await readAccount(host.state, registrar)
  const message = `${formatAccount(registrar, settings.ss58Prefix)} can spend ${inTokens(spendable, host.token)}.`
  if (spendable >= perSale) return ok('registrar', message)
  const wanted = inTokens(existentialDeposit(host.state) + 10n * perSale, host.token)
  return fail('registrar', message, `Send it ${wanted} on the host chain, which covers about ten sales.`)
}

export async function checkExplorer({ explorerUrl }: HostChainSettings, { chain, state }: Network): Promise<Finding> {
  if (!explorerUrl) return ok('explorer', 'None is set; blocks are found over RPC.')
  const { host } = new URL(explorerUrl)
  const known = await timed(
    await chain.stateAt(await chain.blockAt(Math.max(1, state.block.height - EXPLORER_LAG_BLOCKS))),
  )
  const explorer = createExplorer({
    url: explorerUrl,
    timeoutMs: EXPLORER_TIMEOUT_MS,
    clock: systemClock,
    log: silentLog,
  })
  const answer = await explorer.suggest(known.time)
  if (answer?.hash === known.hash) return ok('explorer', `${host} agrees with the chain.`)
  const fix = 'Correct HOST_EXPLORER_URL, or set it to off. Until then, blocks are found over RPC.'
  return warn('explorer', `${host} ${answer ? 'disagrees with the chain' : 'is unreachable or behind'}.`, fix)
}
