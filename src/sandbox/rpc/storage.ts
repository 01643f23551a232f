import { decodeKey } from '@subsquid/substrate-runtime/lib/runtime/storage'
import { type Hex, toHex } from '../bytes'
import { locationOf, tokenAt } from '../locations'
import type { Block, Ledger } from '../node/ledger'
import type { Account } from '../runtime/balances'
import { type Domain, sellsDomains } from '../runtime/domains'
import type { Decoded, Schema } from '../runtime/schema'

const PREFIX_LENGTH = 2 + 64
const NEW_BALANCES_FLAG = 1n << 127n

/** Items that follow from the block itself. Genesis has none of them. */
const FROM_BLOCK: Record<string, (block: Block) => unknown> = {
  'Timestamp.Now': ({ timestamp }) => BigInt(timestamp),
  'System.Number': ({ height }) => height,
  'System.ParentHash': ({ parent }) => parent?.hash,
}

/** Items whose stored form differs between runtimes. The codec takes the fields that the metadata names. */
const SHAPES: Record<string, (value: Decoded, schema: Schema) => unknown> = {
  'System.Account': ({ nonce, free, reserved, frozen = 0n, sufficients = 0, consumers = 0 }: Account) => ({
    nonce,
    consumers: consumers + (reserved > 0n || frozen > 0n ? 1 : 0),
    providers: sufficients > 0 && free + reserved === 0n ? 0 : 1,
    sufficients,
    data: { free, reserved, frozen, flags: NEW_BALANCES_FLAG, miscFrozen: frozen, feeFrozen: frozen },
  }),
  'Domains.RegisteredDomains': ({ deposit, ...domain }: Domain, schema) => ({
    ...domain,
    domainDeposit: sellsDomains(schema) ? { depositor: domain.created.account, deposit } : deposit,
    outerValueDeposit: 0n,
  }),
}

const POOLS = 'AssetConversion.Pools'

/** Where the ledger keeps an entry. A pool's key is a pair of locations, of which only the second varies. */
function ledgerKey(name: string, parts: Decoded[]): string {
  if (name !== POOLS) return [name, ...parts].join(':')
  const [first, second] = parts[0].map(tokenAt)
  return `${name}:${first === 'native' ? second : 'none'}`
}

/** The inverse of `ledgerKey`. */
function keyParts(name: string, parts: string[]): unknown[] {
  if (name === POOLS) return [[locationOf('native'), locationOf(Number(parts[0]))]]
  return parts.map((part) => (part.startsWith('0x') ? part : Number(part)))
}

export function readStorage(ledger: Ledger, block: Block, key: string): Hex | null {
  const { schema } = block.runtime
  const { codec } = schema
  const item = schema.storage.get(key.slice(0, PREFIX_LENGTH))
  if (!item) return null
  if (item.name === 'System.Events') return block.parent ? toHex(block.events) : null

  let parts: unknown[]
  try {
    parts = decodeKey(codec.scaleCodec, item, key)
  } catch {
    return null
  }
  const derived = block.parent && FROM_BLOCK[item.name]
  const value = derived ? derived(block) : ledger.read(block, ledgerKey(item.name, parts))
  // A key made with the wrong hasher finds nothing on a node.
  if (value === undefined || (parts.length > 0 && codec.encodeStorageKey(item.name, ...parts) !== key)) return null
  return toHex(codec.scaleCodec.encodeToBinary(item.value, SHAPES[item.name]?.(value, schema) ?? value))
}

export function storageKeys(ledger: Ledger, block: Block, prefix: string): string[] {
  const { codec, storage } = block.runtime.schema
  const wanted = new Set<string>()
  for (const [start, { name }] of storage) if (start.startsWith(prefix.slice(0, PREFIX_LENGTH))) wanted.add(name)
  return ledger
    .keys(block)
    .map((key) => key.split(':') as [string, ...string[]])
    .filter(([name]) => wanted.has(name))
    .map(([name, ...parts]) => codec.encodeStorageKey(name, ...keyParts(name, parts)))
    .filter((key) => key.startsWith(prefix))
    .sort()
}
