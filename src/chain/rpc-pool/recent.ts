import { LRUCache } from 'lru-cache'
import type { BlockRef } from '../chain'
import { isHash } from './answers'
import type { Headers } from './headers'
import type { Answer, Request } from './link'

type Ask = (request: Request, background: boolean) => Promise<Answer>

/** Spares the calls that following a chain would repeat at every block. It keeps only what can never change. */
export interface Recent {
  /** Takes note of a finalized head that was reported. */
  finalized(head: BlockRef): void
  ask: Ask
}

type Values = Map<string, string | null>

/** What has been read of one finalized head's state. */
interface Reads {
  keys: Set<string>
  /** The usual keys, and their values once the first of them is wanted. */
  usual?: string[]
  values?: Promise<Values>
}

const HEADS_KEPT = 64
/** A key is usual if it was read at two of this many heads before. */
const HEADS_COMPARED = 4
const MOST_KEYS = 16
/** After a node has not answered for several keys at once, they are asked for singly at this many heads. */
const HEADS_OF_REST = 100

export function createRecent(ask: Ask, headers: Headers): Recent {
  const hashes = new LRUCache<number, string>({ max: HEADS_KEPT })
  const heads = new LRUCache<string, Reads>({ max: HEADS_KEPT })
  const versions = new LRUCache<string, Answer>({ max: 4 * HEADS_KEPT })
  let lastRead: Reads[] = []
  let resting = 0

  function usualKeys(): string[] {
    const keys = lastRead.flatMap(({ keys }) => [...keys])
    return [...new Set(keys.filter((key, i) => keys.indexOf(key) !== i))].slice(0, MOST_KEYS)
  }

  async function readTogether(keys: string[], hash: string): Promise<Values> {
    try {
      const { result } = await ask(['state_queryStorageAt', [keys, hash]], false)
      const [{ block, changes }] = result as [{ block: string; changes: [string, string | null][] }]
      if (block === hash) return new Map(changes)
    } catch {
      // Whatever the cause, the single read that follows meets it too, or shows that it was this method's alone.
    }
    resting = HEADS_OF_REST
    return new Map()
  }

  /** Settlement reads the same few keys at every head: the time, and the signer's account. One call brings them all. */
  async function storage(key: string, hash: string, reads: Reads): Promise<Answer | undefined> {
    if (!reads.usual) {
      reads.usual = resting-- > 0 ? [] : usualKeys()
      lastRead = [...lastRead, reads].slice(-HEADS_COMPARED)
    }
    if (reads.keys.size < MOST_KEYS) reads.keys.add(key)
    if (!reads.usual.includes(key)) return undefined
    const result = (await (reads.values ??= readTogether(reads.usual, hash))).get(key)
    return result === undefined ? undefined : { result }
  }

  async function version(request: Request, hash: string, background: boolean): Promise<Answer> {
    const answer = versions.get(hash) ?? (await ask(request, background))
    if (answer.result) versions.set(hash, answer)
    return answer
  }

  return {
    finalized({ height, hash }) {
      hashes.set(height, hash)
      if (!heads.has(hash)) heads.set(hash, { keys: new Set() })
    },

    async ask(request, background) {
      const [method, [first, second]] = request
      if (method === 'state_getRuntimeVersion' && isHash(first)) return version(request, first, background)
      const reads = method === 'state_getStorage' && !background && heads.get(String(second))
      if (reads) return (await storage(String(first), String(second), reads)) ?? ask(request, background)
      const result =
        (method === 'chain_getHeader' && headers.get(first)) ||
        (method === 'chain_getBlockHash' && typeof first === 'number' && hashes.get(first))
      return result ? { result } : ask(request, background)
    },
  }
}
