import { blake2AsHex } from '@polkadot/util-crypto'
import { ALREADY_IMPORTED, type AnswerKind, kindOf, namesBlock, PRIORITY_TOO_LOW, SUBMIT } from './answers'
import { type Answer, LinkFailure, type Request } from './link'
import { lagging, type RpcNode } from './node'
import type { Ranking } from './ranking'
import { inRounds, noteFailure, type Tries } from './rounds'
import type { CheckedAnswer } from './session'
import type { RpcTimings } from './timings'

export interface Call {
  request: Request
  /** A height that is known to be finalized. No node below it is believed. */
  floor: number
  background: boolean
}

export type Outcome =
  | { answer: CheckedAnswer; node: RpcNode }
  /** Why each node that could not be asked could not. */
  | { answer?: undefined; failures: Map<RpcNode, LinkFailure> }

/** How one URL has answered one call so far. */
interface Attempts extends Tries {
  node: RpcNode
  /** Its "no", from a node that was not seen to be behind. */
  no?: { answer: Answer; kind: AnswerKind }
  noes: number
  /** It had a result, though from a node that may be behind. So its "no" is not true of all its nodes. */
  hadResult?: boolean
}

/**
 * How often a URL must say "no" before that is its answer. Each request may reach another node, and nothing in a
 * reply says which. With half of them behind, 24 in a row go to those once in 17 million times.
 */
function noesNeeded(node: RpcNode, kind: AnswerKind): number {
  const isAbsence = kind === 'forgotten' || kind === 'unknown block'
  if (node.freshness.isMixed()) return isAbsence ? 24 : 8
  if (!isAbsence) return 1
  return node.persistent ? 2 : 4
}

/** Puts a call to each URL in turn, and again to those whose answer may not be their last word. */
export function createFailover(
  ranking: Ranking,
  timings: RpcTimings,
  isClosed: () => boolean,
): (call: Call) => Promise<Outcome> {
  /** Since when a node has refused, for some other reason, what another node has forgotten. */
  const refusingSince = new Map<RpcNode, number>()

  /** Asks once. Returns the answer if it settles the call. */
  async function attempt(call: Call, attempts: Attempts, isRepeat: boolean): Promise<CheckedAnswer | undefined> {
    const { request, floor } = call
    const { node } = attempts
    let answer: CheckedAnswer
    try {
      answer = await node.ask({ ...call, withHead: attempts.noes > 0 })
    } catch (error) {
      if (!(error instanceof LinkFailure)) throw error
      noteFailure(attempts, error, node.status.failure !== undefined)
      return undefined
    }

    const code = answer.refusal?.code
    // An attempt whose reply was lost got the transaction in.
    if (isRepeat && request[0] === SUBMIT && code === ALREADY_IMPORTED)
      return { result: blake2AsHex(String(request[1][0])) }
    const kind = kindOf(request, answer, floor)
    const height = answer.finalized?.height ?? Infinity
    const isStale = height < floor || (answer.isStale && !node.freshness.isBehind())

    if (kind === 'result' && (!isStale || namesBlock(request) || request[0] === SUBMIT)) {
      if (attempts.noes > 0) node.freshness.recordMiss()
      return answer
    }
    // A node that is behind does not know the block that a transaction was signed at, and so calls it invalid.
    const isAboutPool = code === ALREADY_IMPORTED || code === PRIORITY_TOO_LOW
    if (kind === 'verdict' && (isAboutPool || !(isStale || node.freshness.isMixed()))) return answer

    if (kind === 'result') attempts.hadResult = true
    else attempts.noes++
    if (isStale) {
      attempts.failure = lagging(height, Math.max(floor, node.freshness.highest()))
      attempts.isOver = node.freshness.height() < floor
      return undefined
    }
    const needed = noesNeeded(node, kind)
    if (answer.finalized || needed === 1) attempts.no ??= { answer, kind }
    attempts.isOver = attempts.noes >= needed && attempts.no && !attempts.hadResult
    attempts.failure = attempts.isOver ? undefined : new LinkFailure('gives answers that differ')
    return undefined
  }

  function isStillExpected(node: RpcNode): boolean {
    if (!refusingSince.has(node)) refusingSince.set(node, performance.now())
    return performance.now() - (refusingSince.get(node) as number) < timings.graceMs
  }

  /** The most telling "no", when nobody had a result. */
  function conclude(all: Attempts[]): Outcome {
    const failures = new Map(all.flatMap(({ node, failure }) => (failure ? [[node, failure] as const] : [])))
    const noes = all.flatMap(({ node, no, failure }) => (no && !failure ? [{ node, ...no }] : []))
    const ofKind = (...kinds: AnswerKind[]): typeof noes => noes.filter(({ kind }) => kinds.includes(kind))
    const [chains] = ofKind('verdict', 'runtime failure')
    const [forgotten] = ofKind('forgotten')
    if (chains || !forgotten) return chains ?? noes[0] ?? { failures }

    // "Forgotten" changes how an order is judged, so an archive node that blinked is waited for. A dead one is not.
    if ([...failures.keys()].some(ranking.wasJustUp)) return { failures }
    return ofKind('refusal').filter(({ node }) => isStillExpected(node))[0] ?? forgotten
  }

  return async (call) => {
    const all = ranking.ranked(call.floor).map((node): Attempts => ({ node, noes: 0, throttles: 0 }))
    const outcome = await inRounds(all, timings, async (attempts, isRepeat): Promise<Outcome | undefined> => {
      if (isClosed()) return { failures: new Map() }
      const answer = await attempt(call, attempts, isRepeat)
      if (!answer) return undefined
      if (all.some(({ noes }) => noes > 0)) refusingSince.delete(attempts.node)
      return { answer, node: attempts.node }
    })
    return outcome ?? conclude(all)
  }
}
