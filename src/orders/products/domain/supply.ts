import { stringToHex } from '@polkadot/util'
import { accountArg, type Call, call } from '../../../chain/calls'
import type { ChainState } from '../../../chain/chain'
import type { AccountId } from '../../../support/account'
import type { Sale, Supply } from '../product'
import { splitName } from './name'
import { type DomainsPallet, domainsPallet } from './pallet'

interface ProxyDefinition {
  delegate: AccountId
  delay: number
}

export async function supplyDomains(host: ChainState, registrar: AccountId): Promise<Supply> {
  const pallet = domainsPallet(host)
  return pallet.sellsToAnyone ? byPaying(host, pallet) : bySudo(host, pallet, registrar)
}

function registration({ runtime }: ChainState, pallet: DomainsPallet, name: string, { item, target }: Sale): Call {
  const recipient = accountArg(runtime, name, 0, target)
  return call(runtime, name, recipient, stringToHex(splitName(item).full), { __kind: 'None' }, pallet.longestPeriod)
}

async function byPaying(host: ChainState, pallet: DomainsPallet): Promise<Supply> {
  const longestLabel = 'a'.repeat(pallet.maxNameLength - '.sub'.length)
  return {
    kind: 'ready',
    cheapest: ((await pallet.priceOf(longestLabel)) ?? 0n) + pallet.deposit,
    async deliver(sale) {
      const cost = ((await pallet.priceOf(splitName(sale.item).label)) ?? 0n) + pallet.deposit
      return { call: registration(host, pallet, 'Domains.register_domain', sale), cost }
    },
  }
}

async function bySudo(host: ChainState, pallet: DomainsPallet, registrar: AccountId): Promise<Supply> {
  const { runtime } = host
  const sudoKey = runtime.hasStorageItem('Sudo.Key') ? await host.read<AccountId | undefined>('Sudo.Key') : undefined
  if (!sudoKey || (sudoKey !== registrar && !(await isProxy(host, sudoKey, registrar)))) {
    return { kind: 'unauthorized', message: 'The registrar is neither the host chain’s sudo key nor its proxy.' }
  }
  const asSudoKey = (inner: Call): Call =>
    sudoKey === registrar
      ? inner
      : call(runtime, 'Proxy.proxy', accountArg(runtime, 'Proxy.proxy', 0, sudoKey), undefined, inner)

  return {
    kind: 'ready',
    cheapest: 0n,
    deliver: async (sale) => ({
      call: asSudoKey(call(runtime, 'Sudo.sudo', registration(host, pallet, 'Domains.force_register_domain', sale))),
      cost: 0n,
    }),
  }
}

async function isProxy(host: ChainState, real: AccountId, delegate: AccountId): Promise<boolean> {
  if (!host.runtime.hasStorageItem('Proxy.Proxies')) return false
  const [proxies] = await host.read<[ProxyDefinition[], bigint]>('Proxy.Proxies', real)
  return proxies.some((proxy) => proxy.delegate === delegate && proxy.delay === 0)
}
