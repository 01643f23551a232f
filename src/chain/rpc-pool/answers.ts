import { isPruned } from '../rpc'
import type { Answer, Request } from './link'

/** What an answer of Substrate's means for the question of whom to ask next. */
export type AnswerKind =
  | 'result'
  /** The transaction pool's judgement of a transaction. */
  | 'verdict'
  /** The runtime ran, and failed. */
  | 'runtime failure'
  /** The node has no such block or state, which callers take to mean that the past is lost. */
  | 'forgotten'
  /** The node has not heard of the block. */
  | 'unknown block'
  /** Any other error. It may be this node's alone, whatever its code. */
  | 'refusal'

export const SUBMIT = 'author_submitExtrinsic'
export const ALREADY_IMPORTED = 1013
export const PRIORITY_TOO_LOW = 1014

// From `sc-rpc-api`: bad format, failed verification, invalid, of unknown validity, banned, a cycle, no tags.
// Its other codes, such as 1016 for a full pool, are about the node.
const VERDICTS = [1001, 1002, 1010, 1011, 1012, ALREADY_IMPORTED, PRIORITY_TOO_LOW, 1015, 1019]

/** `floor` is a height that is known to be finalized. */
export function kindOf([method, params]: Request, { result, refusal }: Answer, floor: number): AnswerKind {
  if (refusal) {
    if (method === SUBMIT) return VERDICTS.includes(refusal.code) ? 'verdict' : 'refusal'
    if (isPruned(refusal)) return 'forgotten'
    if (/unknown ?block/i.test(refusal.message)) return 'unknown block'
    return /execution failed/i.test(refusal.message) ? 'runtime failure' : 'refusal'
  }
  if (method === 'chain_getBlockHash') {
    const hashes = [result].flat()
    return [params[0]].flat().some((height, i) => hashes[i] === null && Number(height) <= floor)
      ? 'forgotten'
      : 'result'
  }
  return result === null && (method === 'chain_getBlock' || method === 'chain_getHeader') ? 'forgotten' : 'result'
}

/** For a request about the node's best block whose answer only ever grows: how far an answer has got. */
export function progressIn([method, params]: Request): ((answer: Answer) => number) | undefined {
  if (method === 'system_accountNextIndex') return ({ result }) => Number(result ?? -1)
  if (method !== 'state_getRuntimeVersion' || params.length > 0) return undefined
  return ({ result }) => (result as { specVersion?: number } | undefined)?.specVersion ?? -1
}

export function isHash(value: unknown): value is string {
  return typeof value === 'string' && /^0x[0-9a-f]{64}$/i.test(value)
}

/** Whether a request is about one block, named by its hash. A storage key can look like a hash too. */
export function namesBlock([method, params]: Request): boolean {
  return method !== SUBMIT && isHash(params.at(-1)) && (params.length > 1 || !/Storage|Keys/.test(method))
}
