import { compactAddLength, hexToBigInt, stringToHex, stringToU8a, u8aToHex } from '@polkadot/util'
import type { ChainState } from '../../../chain/chain'
import type { AccountId } from '../../../support/account'

/** The Domains pallet in one host state. Generations are told apart by metadata, never by version number. */
export interface DomainsPallet {
  /** Whether anyone may register a name for somebody else, paying for it. Otherwise only root may. */
  sellsToAnyone: boolean
  minLabelLength: number
  maxNameLength: number
  maxPerAccount: number
  longestPeriod: number
  deposit: bigint
  /** In host planck. */
  priceOf(label: string): Promise<bigint | undefined>
  ownerOf(name: string): Promise<AccountId | undefined>
  countOwnedBy(account: AccountId): Promise<number>
  isReserved(label: string): Promise<boolean>
  /** Undefined when the chain keeps no list, or does not consult it. */
  listsTld(tld: string): Promise<boolean | undefined>
}

export function domainsPallet(host: ChainState): DomainsPallet {
  const { runtime } = host
  const constant = (name: string): bigint => BigInt(runtime.getConstant(`Domains.${name}`))
  const sellsToAnyone =
    runtime.hasCall('Domains.register_domain') && runtime.calls.get('Domains.register_domain').fields.length === 4
  const deposit = constant('BaseDomainDeposit')

  return {
    sellsToAnyone,
    minLabelLength: Number(constant('MinDomainLength')),
    maxNameLength: Number(constant('MaxDomainLength')),
    maxPerAccount: Number(constant('MaxDomainsPerAccount')),
    longestPeriod: Number(constant('RegistrationPeriodLimit')),
    deposit,
    async priceOf(label) {
      if (!host.hasApi('DomainsApi')) return deposit
      const option = await host.callApi('DomainsApi_calculate_price', u8aToHex(compactAddLength(stringToU8a(label))))
      return option === '0x00' ? undefined : hexToBigInt(`0x${option.slice(4)}`, { isLe: true })
    },
    async ownerOf(name) {
      return (await host.read<{ owner: AccountId } | undefined>('Domains.RegisteredDomains', stringToHex(name)))?.owner
    },
    async countOwnedBy(account) {
      return (await host.read<unknown[]>('Domains.DomainsByOwner', account)).length
    },
    isReserved: (label) => host.read<boolean>('Domains.ReservedWords', stringToHex(label.replaceAll('-', ''))),
    async listsTld(tld) {
      const item = 'Domains.SupportedTlds'
      if (sellsToAnyone || !runtime.hasStorageItem(item) || !(await host.hasEntries(item))) return undefined
      return host.read<boolean>(item, stringToHex(tld))
    },
  }
}
