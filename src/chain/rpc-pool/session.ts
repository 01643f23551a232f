import type { BlockRef } from '../chain'
import { isHash, namesBlock } from './answers'
import { createBatcher } from './batcher'
import type { Freshness } from './freshness'
import type { Headers } from './headers'
import { LinkFailure, type Answer, type Link, type Request } from './link'
import { paced, type Pacer } from './pacer'

/** The finalized head of a node, and whether its URL had already shown a later one. */
export interface Head {
  finalized: BlockRef
  isStale: boolean
}

/** An answer, with the head that came with it, unless the answer is the same on any node. */
export type CheckedAnswer = Answer & Partial<Head>

export interface Question {
  request: Request
  background: boolean
  /** Asks for the head even with a request that names its block. Only a "no" to those depends on who says it. */
  withHead: boolean
}

/** One link, on which no answer is taken without knowing what chain the node serves and how far it has finalized. */
export interface Session {
  link: Link
  head(): Promise<Head>
  /** The best block's hash, as the node gave it. */
  best(): Promise<unknown>
  ask(question: Question): Promise<CheckedAnswer>
}

interface Dependencies {
  link: Link
  pacer: Pacer
  freshness: Freshness
  /** Throws unless this is the chain we want. */
  admit(genesisHash: string): Promise<void>
  headers: Headers
}

const GENESIS: Request = ['chain_getBlockHash', [0]]
const FINALIZED: Request = ['chain_getFinalizedHead', []]
const BEST: Request = ['chain_getBlockHash', []]
const LARGEST_GROUP = 20
const HEADER_ATTEMPTS = 24

export function createSession({ link: unpaced, pacer, freshness, admit, headers }: Dependencies): Session {
  const [link, backgroundLink] = [paced(unpaced, pacer), paced(unpaced, pacer, true)]
  const groups = new Map<Link, { requests: Request[]; reply: ReturnType<typeof askWithHead> }>()
  const inBatch = createBatcher(backgroundLink, () => Math.min(pacer.largestBatch(), link.largestBatch?.() ?? 1))
  let admitted = false

  // One URL can be many nodes behind a load balancer, so the head is asked for in the same breath as the requests.
  // Over HTTP there is no telling when a connection is new, and the genesis goes along with them every time.
  async function askWithHead(via: Link, requests: Request[]): Promise<{ head: Head; answers: Answer[] }> {
    const identify = !admitted || (!link.persistent && requests.length > 0)
    const expected = freshness.highest()
    const answers = await via.ask([...(identify ? [GENESIS] : []), FINALIZED, ...requests])
    if (identify) await admit(hashIn(answers.shift(), 'genesis hash'))
    admitted = true
    const hash = hashIn(answers.shift(), 'finalized head')
    const height = await heightOf(hash, identify)
    return { head: { finalized: { hash, height }, isStale: freshness.record(height, expected) }, answers }
  }

  /** Every header that we keep is of our chain, so the child of one needs no genesis beside it. Any other does. */
  async function ourHeader(params: unknown[], isIdentified = false): Promise<unknown> {
    const request: Request = ['chain_getHeader', params]
    const header = (await link.ask([request]))[0]?.result
    if (!header || isIdentified || link.persistent || headers.hasParentOf(header)) return header
    const [genesis, again] = await link.ask([GENESIS, request])
    await admit(hashIn(genesis, 'genesis hash'))
    return again?.result
  }

  /** The header comes for the same one call as the hash, and whoever follows the best block wants it next. */
  async function best(): Promise<unknown> {
    const head = headers.canHash() ? headers.announced(await ourHeader([])) : undefined
    return head?.hash ?? (await link.ask([BEST]))[0]?.result
  }

  async function heightOf(hash: string, isIdentified = false): Promise<number> {
    const known = headers.heightOf(hash)
    if (known !== undefined) return known
    for (let attempt = 0; attempt < HEADER_ATTEMPTS; attempt++) {
      const height = headers.answered(hash, await ourHeader([hash], isIdentified))
      if (height === undefined) continue
      if (attempt > 0) freshness.recordMiss()
      return height
    }
    throw new LinkFailure('does not have the header of its own head', 'busy')
  }

  // Requests made in the same tick share one head.
  async function askInGroup(via: Link, request: Request): Promise<Answer & Head> {
    let group = groups.get(via)
    if (!group || group.requests.length >= Math.min(LARGEST_GROUP, pacer.largestBatch() - 2)) {
      const requests: Request[] = []
      const reply = new Promise((resolve) => process.nextTick(resolve)).then(() => {
        if (groups.get(via)?.requests === requests) groups.delete(via)
        return askWithHead(via, requests)
      })
      groups.set(via, (group = { requests, reply }))
    }
    const index = request[0] === FINALIZED[0] ? undefined : group.requests.push(request) - 1
    const { head, answers } = await group.reply
    return { ...(index === undefined ? { result: head.finalized.hash } : (answers[index] as Answer)), ...head }
  }

  async function ask({ request, background, withHead }: Question): Promise<CheckedAnswer> {
    const via = background ? backgroundLink : link
    if (namesBlock(request) && !withHead) {
      return background && !link.persistent ? inBatch(request) : ((await via.ask([request]))[0] as Answer)
    }
    const answer = await askInGroup(via, request)
    // The parts of a batch can go to different nodes, so a best block must be no older than the head beside it.
    const isBest = request[0] === 'chain_getBlockHash' && request[1].length === 0
    if (isBest && !answer.isStale && freshness.isMixed() && isHash(answer.result)) {
      answer.isStale = (await heightOf(answer.result)) < answer.finalized.height
    }
    return answer
  }

  return { link, ask, best, head: async () => (await askWithHead(link, [])).head }
}

function hashIn(answer: Answer | undefined, what: string): string {
  if (isHash(answer?.result)) return answer.result.toLowerCase()
  const why = answer?.refusal ? ` (${JSON.stringify(answer.refusal.message.slice(0, 200))})` : ''
  throw new LinkFailure(`gave no ${what}${why}`)
}
