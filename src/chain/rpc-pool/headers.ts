import { compactToU8a, u8aConcat } from '@polkadot/util'
import { blake2AsHex } from '@polkadot/util-crypto'
import { LRUCache } from 'lru-cache'
import { z } from 'zod'
import type { BlockRef } from '../chain'

/** The headers of the latest heads. A header is the same on any node, and never changes. */
export interface Headers {
  get(hash: unknown): object | undefined
  heightOf(hash: string): number | undefined
  /** Keeps a node's answer for a hash, and returns its height. Undefined if it is no header. */
  answered(hash: string, header: unknown): number | undefined
  /** Keeps the header in a notification, which has no hash. Undefined unless the chain is known to hash as we do. */
  announced(header: unknown): BlockRef | undefined
  /** Whether `announced` can name a header's hash. */
  canHash(): boolean
  /** Whether a header's parent is one of these, which shows that it is of the same chain. */
  hasParentOf(header: unknown): boolean
}

const HEX = z.string().regex(/^0x[0-9a-f]*$/i)
const HEADER = z.object({
  parentHash: HEX,
  number: HEX,
  stateRoot: HEX,
  extrinsicsRoot: HEX,
  digest: z.object({ logs: z.array(HEX) }),
})

const heightIn = (header: unknown): number => Number((header as { number?: string } | null | undefined)?.number ?? NaN)

/** Substrate's usual hash: BLAKE2 of the header in SCALE. Each of the digest's logs comes encoded already. */
function hashOf(header: unknown): string | undefined {
  const { data } = HEADER.safeParse(header)
  if (!data || !Number.isSafeInteger(heightIn(data))) return undefined
  const { parentHash, stateRoot, extrinsicsRoot, digest } = data
  const [height, logs] = [compactToU8a(heightIn(data)), compactToU8a(digest.logs.length)]
  return blake2AsHex(u8aConcat(parentHash, height, stateRoot, extrinsicsRoot, logs, ...digest.logs))
}

export function createHeaders(): Headers {
  const headers = new LRUCache<string, object>({ max: 256 })
  let hashesAsWeDo = false

  return {
    get: (hash) => headers.get(String(hash)),
    heightOf: (hash) => (headers.has(hash) ? heightIn(headers.get(hash)) : undefined),
    canHash: () => hashesAsWeDo,
    hasParentOf: (header) => headers.has(String((header as { parentHash?: string }).parentHash)),

    answered(hash, header) {
      if (!Number.isSafeInteger(heightIn(header))) return undefined
      hashesAsWeDo = hashOf(header) === hash
      headers.set(hash, header as object)
      return heightIn(header)
    },

    announced(header) {
      const hash = hashesAsWeDo && hashOf(header)
      if (!hash) return undefined
      headers.set(hash, header as object)
      return { hash, height: heightIn(header) }
    },
  }
}
