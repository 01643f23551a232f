import { cryptoWaitReady } from '@polkadot/util-crypto'
import type { AccountId } from '../support/account'
import { accountOf, ALICE, fromHex, type Hex, textToHex } from './bytes'
import { type ChainOptions, SandboxChain, type UpgradeOptions } from './chain'
import type { At } from './chain-reader'
import { hostMetadata } from './metadata/host'
import type { Generation } from './metadata/host-pallets'
import type { BlockView } from './node/view'
import { type Domain, flagWords, sellsDomains, storeDomain } from './runtime/domains'
import { cachedSchema, type Schema } from './runtime/schema'

export interface HostOptions extends ChainOptions {
  /** `new` unless given. */
  generation?: Generation
  /** Whether the Energy pallet is there. */
  energy?: boolean
}

type Features = Pick<HostOptions, 'generation' | 'forceBatch' | 'energy'>

function hostSchema({ generation = 'new', forceBatch = true, energy = true }: Features): Schema {
  return cachedSchema({ generation, forceBatch, energy }, hostMetadata)
}

export class HostChain extends SandboxChain {
  get generation(): Generation {
    return sellsDomains(this.resolve().runtime.schema) ? 'new' : 'old'
  }

  get sudoKey(): AccountId {
    return this.read<AccountId>('Sudo.Key')!
  }

  domain(name: string, at?: At): Domain | undefined {
    return this.read(`Domains.RegisteredDomains:${textToHex(name.toLowerCase())}`, at)
  }

  domainOwner(name: string, at?: At): AccountId | undefined {
    return this.domain(name, at)?.owner
  }

  domainsOf(address: string, at?: At): string[] {
    const names = this.read<Hex[]>(`Domains.DomainsByOwner:${accountOf(address)}`, at) ?? []
    return names.map((name) => fromHex(name).toString())
  }

  energy(address: string, at?: At): bigint {
    return this.read<bigint>(`Energy.EnergyBalance:${accountOf(address)}`, at) ?? 0n
  }

  seedDomain(name: string, address: string): void {
    const owner = accountOf(address)
    const registration = { fullDomain: textToHex(name), content: { __kind: 'None' }, expiresIn: 2_628_000 }
    this.node.seed((run) => storeDomain(run, registration, { creator: owner, owner, deposit: 0n }))
  }

  reserveWords(words: string[]): void {
    this.node.seed((run) => flagWords(run, 'ReservedWords', words.map(textToHex)))
  }

  /** Fills `SupportedTlds`. Like the real runtimes, registration does not consult it. */
  supportTlds(tlds: string[]): void {
    this.node.seed((run) => flagWords(run, 'SupportedTlds', tlds.map(textToHex)))
  }

  /** The new generation's prices, by the least label length at which each applies, shortest first. */
  setPrices(prices: [length: number, price: bigint][]): void {
    this.node.seed((run) => run.set('Domains.PricesConfig', prices))
  }

  override upgrade(options: UpgradeOptions & Features = {}): BlockView {
    const codec = this.codec()
    const {
      generation = this.generation,
      forceBatch = codec.hasCall('Utility.force_batch'),
      energy = codec.hasCall('Energy.generate_energy'),
    } = options
    if ((options.generation ?? options.forceBatch ?? options.energy) === undefined) return super.upgrade(options)
    return this.upgradeTo(hostSchema({ generation, forceBatch, energy }), options)
  }
}

/** The chain that holds domains and energy. Its sudo key is //Alice unless given. */
export async function createHostChain(options: HostOptions = {}): Promise<HostChain> {
  await cryptoWaitReady()
  return new HostChain(
    { name: 'Subsocial Sandbox', properties: { ss58Format: 28, tokenDecimals: 10, tokenSymbol: 'SUB' } },
    {
      schema: hostSchema(options),
      specName: 'subsocial-parachain',
      specVersion: options.generation === 'old' ? 1902 : 45,
      transactionVersion: 4,
      fees: { perBaseWeight: 100_000_000n, perByte: 1_000_000n },
    },
    { ...options, sudo: options.sudo ?? ALICE },
  )
}
