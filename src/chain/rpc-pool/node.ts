import type { Logger } from '../../support/log'
import { backoffAfter, isBrief, openLink, pacerFor } from './endpoint'
import { createFreshness, type Freshness } from './freshness'
import type { Headers } from './headers'
import { HEAD_KINDS, type HeadKind, headKindOf, type HeadWatch, watchHead } from './heads'
import { LinkFailure } from './link'
import { createRhythm } from './rhythm'
import { MOST_THROTTLES } from './rounds'
import { type CheckedAnswer, createSession, type Question, type Session } from './session'
import type { RpcTimings } from './timings'

/** The node serves another chain. */
export class ForeignChain extends LinkFailure {}

export interface NodeStatus {
  /** All of the URL that is safe to show. */
  host: string
  genesisHash?: string
  /** Known only while the node is connected and on the right chain. */
  finalizedHeight?: number
  /** Set while the node is known to be of no use. */
  failure?: LinkFailure
}

/** One URL. From its first `check` on it polls the node, and reconnects under back-off. */
export interface RpcNode {
  status: Readonly<NodeStatus>
  persistent: boolean
  freshness: Freshness
  isBackedUp(): boolean
  /** A watched head's hash as the node last told it, if that is as good as asking. */
  latest(kind: HeadKind): string | undefined
  /** Brings `status` up to date, connecting if need be. Never rejects. */
  check(): Promise<void>
  /** Waits for the check under way, if there is one. */
  checked(): Promise<void>
  /** Rejects with `LinkFailure` if the node cannot be asked, or has not finalized `floor`. */
  ask(question: Question & { floor: number }): Promise<CheckedAnswer>
  close(): void
}

interface Dependencies {
  url: string
  rate: number | undefined
  /** A height that an earlier run saw finalized. */
  finalizedHeight: number
  timings: RpcTimings
  log: Logger
  headers: Headers
  /** The genesis hash that the node must have, given the one it has. */
  expectedGenesis(found: string): Promise<string>
  isWatched(kind: HeadKind): boolean
  /** Whether nobody has called the pool for a while. */
  isUnused(): boolean
  announce(kind: HeadKind): void
  onChecked(): void
}

type Connection = Session & { heads: Record<HeadKind, HeadWatch> }

/** A socket stays with the node that it was dealt, so after this many stale heads another is tried. */
const STALE_HEADS_A_SOCKET = 4
const MOST_POLLS = 64
/** However slow a chain has been, no more than this many polls' time goes by without one. */
const LONGEST_REST = 3

export function lagging(height: number, floor: number): LinkFailure {
  return new LinkFailure(`lags: it has finalized block ${height}, and the chain block ${floor}`, 'lagging')
}

export function createNode({ url, rate, finalizedHeight, timings, log, headers, ...pool }: Dependencies): RpcNode {
  const { host, protocol } = new URL(url)
  const status: NodeStatus = { host }
  let connection: Connection | undefined
  let checking: Promise<void> | undefined
  let timer: NodeJS.Timeout | undefined
  let failures = 0
  let connectedAt = -Infinity
  let polledAt = -Infinity
  let closed = false

  const persistent = protocol.startsWith('ws')
  const freshness = createFreshness(finalizedHeight, (blocks) =>
    log.warn(`RPC node ${host} gives some answers from ${blocks} blocks behind. Those are asked again.`),
  )
  const pacer = pacerFor(host, rate, timings, log)
  const longestRestMs = persistent ? 0 : LONGEST_REST * timings.pollMs
  const rhythms = { finalized: createRhythm(longestRestMs), best: createRhythm(longestRestMs) }
  const dueIn = (kind: HeadKind): number => rhythms[kind].dueIn(performance.now())
  const watchedKinds = (): HeadKind[] => HEAD_KINDS.filter((kind) => pool.isWatched(kind))

  function connect(): Connection {
    const watch = (kind: HeadKind): HeadWatch => watchHead(kind, pool.announce, timings.graceMs / 2)
    const heads = { finalized: watch('finalized'), best: watch('best') }
    const link = openLink({
      url,
      ...timings,
      onNotification(method, header) {
        const kind = headKindOf(method)
        if (kind && opened === connection) heads[kind].notified(learn(kind, header))
      },
      onLost(failure) {
        if (!isBrief(failure, timings)) return fail(opened, failure)
        if (opened !== connection) return
        disconnect()
        if (!checking) checkIn(0)
      },
    })
    const opened = { ...createSession({ link, pacer, freshness, admit, headers }), heads }
    connectedAt = performance.now()
    return opened
  }

  /** Takes note of an announced header, and returns its hash if that can be told. */
  function learn(kind: HeadKind, header: unknown): string | undefined {
    const head = status.finalizedHeight === undefined ? undefined : headers.announced(header)
    if (head && kind === 'finalized') {
      // Only an answer shows whether this one was overtaken, or the node has gone back.
      if (head.height < freshness.highest()) return undefined
      freshness.record(head.height, head.height)
      status.finalizedHeight = head.height
    }
    return head?.hash
  }

  function latest(kind: HeadKind): string | undefined {
    const isSteady = status.finalizedHeight !== undefined && !freshness.isMixed() && !freshness.isBehind()
    const hash = isSteady && pool.isWatched(kind) ? connection?.heads[kind].latest() : undefined
    return hash && kind === 'finalized' && headers.heightOf(hash) !== freshness.highest() ? undefined : hash
  }

  function disconnect(): void {
    const last = connection
    connection = undefined
    status.finalizedHeight = undefined
    last?.link.close()
  }

  async function admit(found: string): Promise<void> {
    status.genesisHash = found
    const expected = await pool.expectedGenesis(found)
    if (found !== expected) throw new ForeignChain(`serves another chain: its genesis is ${found}, not ${expected}`)
  }

  function checkIn(ms: number, then: () => unknown = check): void {
    clearTimeout(timer)
    timer = setTimeout(() => void (checking ? checkIn(timings.backoffMs) : then()), ms)
  }

  /** A healthy node is left alone while its subscriptions tell all that is wanted, though never for long. */
  function pollIfNeeded(): void {
    const watched = watchedKinds()
    const isTold = (kind: HeadKind): boolean => latest(kind) !== undefined && connection?.heads[kind].isLive() === true
    const isNeedless = watched.length > 0 ? watched.every(isTold) : pool.isUnused()
    if (!isNeedless || performance.now() - polledAt > timings.graceMs) return void check()
    pool.onChecked()
    checkIn(timings.pollMs, pollIfNeeded)
  }

  function fail(failed: Connection | undefined, failure: LinkFailure): void {
    if (failed !== connection) return
    const wasUp = status.finalizedHeight !== undefined
    status.finalizedHeight = undefined
    if (failure.kind !== 'busy' && failure.kind !== 'throttled') disconnect()
    // Providers cut healthy connections as a matter of routine. That is no outage unless reconnecting fails too.
    if (failure.kind === 'dropped' && wasUp && failures === 0) {
      failures++
      log.debug(`RPC node ${host} ${failure.message}; reconnecting`)
      return checkIn(0)
    }
    const isNews = !status.failure || (failure instanceof ForeignChain && !(status.failure instanceof ForeignChain))
    if (isNews) log.warn(`RPC node ${host} ${failure.message}. It is left out until that changes.`)
    status.failure = failure
    checkIn(backoffAfter(failures++, timings))
  }

  /** Resolves to whether the head was stale, and is worth asking for again. */
  async function poll(polled: Connection): Promise<boolean> {
    const wasUp = status.finalizedHeight !== undefined
    const askedAt = (polledAt = performance.now())
    const { finalized, isStale } = await polled.head()
    if (isStale && polled === connection) {
      const wantsAnother = freshness.isBehind()
        ? performance.now() - connectedAt > timings.graceMs
        : freshness.staleInARow() % STALE_HEADS_A_SOCKET === 0
      if (persistent && wantsAnother) disconnect()
      if (!freshness.isBehind() || !connection) return true
    }
    const found = new Map<HeadKind, unknown>([['finalized', finalized.hash]])
    // The next poll is soon enough for a best block that is not due before it.
    if (!pool.isWatched('best')) found.set('best', undefined)
    else if (dueIn('best') < timings.pollMs) found.set('best', await polled.best())
    if (polled !== connection || (wasUp && status.failure)) return false

    if (status.failure) log.info(`RPC node ${host} is back`)
    if (wasUp) failures = 0
    status.failure = undefined
    status.finalizedHeight = freshness.height()
    for (const [kind, hash] of found) rhythms[kind].saw(headers.heightOf(String(hash)) ?? -1, askedAt)
    const waits = watchedKinds().map(dueIn)
    checkIn(Math.max(timings.pollMs, waits.length > 0 ? Math.min(...waits) : 0), pollIfNeeded)

    for (const [kind, hash] of found) {
      const head = polled.heads[kind]
      if (pool.isWatched(kind)) void head.subscribe(polled.link)
      head.polled(hash, askedAt)
      if (head.silentMs() > timings.graceMs) {
        log.warn(`RPC node ${host} has stopped announcing blocks; reconnecting`)
        throw new LinkFailure('stopped announcing blocks', 'dropped')
      }
    }
    return false
  }

  async function pollUntilFresh(): Promise<void> {
    for (let polls = 0, throttles = 0; !closed && polls < MOST_POLLS; polls++) {
      // A new socket counts against a rate limit too, so it waits out the pause.
      if (!connection && throttles > 0) await pacer.send(0, false, async () => {}).catch(() => {})
      if (closed) return
      const polled = (connection ??= connect())
      try {
        if (!(await poll(polled))) return
      } catch (error) {
        const failure = error as LinkFailure
        if (!isBrief(failure, timings)) return fail(polled, failure)
        if (++throttles === MOST_THROTTLES) return fail(connection, failure)
      }
    }
    if (!closed) fail(connection, new LinkFailure('keeps giving stale heads', 'busy'))
  }

  function check(): Promise<void> {
    if (closed || checking) return checking ?? Promise.resolve()
    return (checking = pollUntilFresh().finally(() => {
      checking = undefined
      pool.onChecked()
    }))
  }

  async function ask({ floor, ...question }: Question & { floor: number }): Promise<CheckedAnswer> {
    // A check that was already under way may be of a connection that has since been lost.
    if (!status.failure && status.finalizedHeight === undefined) await checking
    if (!status.failure && (status.finalizedHeight ?? -1) < floor) await check()
    const asked = connection
    if (!asked || status.finalizedHeight === undefined)
      throw status.failure ?? new LinkFailure('is not connected', 'dropped')
    if (status.finalizedHeight < floor) throw lagging(status.finalizedHeight, floor)

    const answer = await asked.ask(question).catch((error: unknown) => {
      // One fault fails many calls at once, and counts as one failure.
      if (error instanceof LinkFailure && !isBrief(error, timings) && !status.failure) fail(asked, error)
      throw error
    })
    if (asked === connection && !status.failure) {
      failures = 0
      status.finalizedHeight = freshness.height()
    }
    return answer
  }

  function close(): void {
    closed = true
    clearTimeout(timer)
    disconnect()
    pacer.close()
  }

  return {
    status,
    persistent,
    freshness,
    isBackedUp: pacer.isBackedUp,
    latest,
    check,
    checked: async () => checking,
    ask,
    close,
  }
}
