import { FatalError, messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import type { BlockRef } from '../chain'
import type { CallOptions, Rpc } from '../rpc'
import { createAncestry } from './ancestry'
import { progressIn } from './answers'
import { assertUsable } from './endpoint'
import { createFailover } from './failover'
import { createHeaders } from './headers'
import type { HeadKind } from './heads'
import { createLimiter } from './limiter'
import type { Answer, Request } from './link'
import { createNode, ForeignChain, type RpcNode } from './node'
import { createRanking } from './ranking'
import { createRecent } from './recent'
import { defaultTimings, type RpcTimings } from './timings'

export interface RpcPoolOptions extends Partial<RpcTimings> {
  /** ws(s) or http(s), the preferred one first. */
  urls: string[]
  /** The most calls a second to each URL, the pool's own included. Each call in a batch counts. */
  rate?: number
  log: Logger
  /** The chain that the database was built from. Without it, the first URL in order that answers decides. */
  genesisHash?: string
  /** A height that an earlier run saw finalized. No node below it is believed. */
  finalizedHeight?: number
}

/** What one URL says of itself. `problem` follows the host in a sentence. */
export interface NodeReport {
  host: string
  genesisHash?: string
  finalizedHeight?: number
  problem?: string
}

export interface RpcPool extends Required<Rpc> {
  /** Asks every URL, now, and reports in their order. */
  survey(): Promise<NodeReport[]>
  /** Rejects the calls in flight, and leaves no timer or socket. */
  close(): void
}

/** Every URL serves another chain than the one that is wanted. */
export class WrongChainError extends FatalError {
  constructor(
    readonly expected: string,
    readonly found: NodeReport[],
  ) {
    const served = found.map(({ host, genesisHash }) => `${host} serves ${genesisHash}`).join(', and ')
    super(
      `The database belongs to the chain with genesis ${expected}, but ${served}. ` +
        'Point the RPC URL at the right chain, or use a new database.',
    )
  }
}

/** Nothing in a nonce or a runtime version shows its age. Where nodes differ, the newest of several is taken. */
const MORE_SAMPLES = 11

/** Several nodes of one chain as one `Rpc`. Returns at once, and connects on first use. */
export function connectRpc(options: RpcPoolOptions): RpcPool {
  const { urls, rate, log, genesisHash, finalizedHeight = 0, ...overrides } = options
  assertUsable(urls)
  const timings = { ...defaultTimings, ...overrides }
  const listeners = { finalized: new Set<() => void>(), best: new Set<() => void>() }
  const headers = createHeaders()
  const limiters = {
    foreground: createLimiter(timings.concurrency, timings.queueTimeoutMs),
    background: createLimiter(timings.backgroundConcurrency, timings.queueTimeoutMs),
  }
  let usedAt = performance.now()
  let genesis = genesisHash?.toLowerCase()
  let reported: BlockRef | undefined
  let state: 'idle' | 'open' | 'closed' = 'idle'

  const nodes: RpcNode[] = urls.map((url, position) =>
    createNode({
      url,
      rate,
      finalizedHeight,
      timings,
      log,
      headers,
      async expectedGenesis(found) {
        for (const earlier of nodes.slice(0, position)) if (!genesis) await earlier.checked()
        return (genesis ??= found)
      },
      isWatched: (kind) => listeners[kind].size > 0,
      isUnused: () => performance.now() - usedAt > timings.graceMs,
      announce,
      onChecked: () => ranking.update(),
    }),
  )
  const ranking = createRanking(nodes, timings.graceMs, log)
  const failover = createFailover(ranking, timings, () => state === 'closed')
  const canonical = createAncestry(ask)
  const recent = createRecent(askInTurn, headers)

  function announce(kind: HeadKind): void {
    for (const listener of listeners[kind]) {
      try {
        listener()
      } catch (error) {
        log.error(`A listener for new blocks failed: ${messageOf(error)}`)
      }
    }
  }

  function listen(kind: HeadKind, listener: () => void): () => void {
    const entry = (): void => listener()
    listeners[kind].add(entry)
    if (state === 'idle') state = 'open'
    for (const node of nodes) if (!node.status.failure) void node.check()
    return () => void listeners[kind].delete(entry)
  }

  function askInTurn(request: Request, background: boolean): Promise<Answer> {
    return limiters[background ? 'background' : 'foreground'](() => ask(request, background))
  }

  /** The answer to a request for a watched head, from what the first node in line has already told. */
  function toldHead([method, params]: Request): Answer | undefined {
    const isBest = method === 'chain_getBlockHash' && params.length === 0
    if (!isBest && method !== 'chain_getFinalizedHead') return undefined
    const floor = reported?.height ?? finalizedHeight
    const [node] = ranking.ranked(floor)
    const height = node?.status.finalizedHeight ?? -1
    const hash = height >= floor && node?.latest(isBest ? 'best' : 'finalized')
    if (!hash) return undefined
    return isBest ? { result: hash } : report({ height: headers.heightOf(hash) as number, hash })
  }

  async function ask(request: Request, background = false): Promise<Answer> {
    const [method, [heights]] = request
    const call = { request, floor: reported?.height ?? finalizedHeight, background }
    const outcome = await failover(call)
    if (outcome.answer) {
      const { answer, node } = outcome
      if (method === 'chain_getFinalizedHead' && answer.finalized) return report(answer.finalized)
      const progress = node.freshness.isMixed() && progressIn(request)
      if (progress) {
        const more = await Promise.all(Array.from({ length: MORE_SAMPLES }, () => failover(call)))
        return more.reduce((best, { answer: next }) => (next && progress(next) > progress(best) ? next : best), answer)
      }
      if (method !== 'chain_getBlockHash' || heights === undefined || !answer.result || !reported) return answer
      return { result: await canonical(heights, answer.result, reported, node.freshness.lowest()) }
    }

    const { failures } = outcome
    if (state === 'closed') throw new Error('The RPC connection is closed')
    if (genesis && nodes.every((node) => failures.get(node) instanceof ForeignChain)) {
      throw new WrongChainError(genesis, nodes.map(reportOn))
    }
    const reasons = [...failures].map(([{ status }, { message }]) => `${status.host} ${message}`)
    throw new Error(`No RPC node could answer ${method}: ${reasons.join('; ')}`)
  }

  // Answers can overtake each other, and the finalized head must never be seen to go back.
  function report(finalized: BlockRef): Answer {
    if (!reported || finalized.height > reported.height) reported = finalized
    recent.finalized(reported)
    return { result: reported.hash }
  }

  async function survey(): Promise<NodeReport[]> {
    if (state === 'idle') state = 'open'
    await Promise.all(nodes.map((node) => node.check()))
    return nodes.map(reportOn)
  }

  return {
    async call<T>(method: string, params: unknown[] = [], { background = false }: CallOptions = {}) {
      if (state === 'idle') void survey()
      usedAt = performance.now()
      const request: Request = [method, params]
      const isFollowing = state === 'open' && listeners.finalized.size > 0
      const { result, refusal } =
        toldHead(request) ?? (await (isFollowing ? recent.ask : askInTurn)(request, background))
      if (refusal) throw refusal
      return result as T
    },
    onFinalized: (listener) => listen('finalized', listener),
    onNewHead: (listener) => listen('best', listener),
    survey,
    close() {
      state = 'closed'
      for (const node of nodes) node.close()
    },
  }
}

function reportOn({ status: { host, genesisHash, finalizedHeight, failure } }: RpcNode): NodeReport {
  return { host, genesisHash, finalizedHeight, problem: failure?.message }
}
