// One URL: the pool's link, pacer and retries, with Starknet's methods on top.
import type { z } from 'zod'
import { RpcRefusal } from '../chain/rpc'
import { isBrief, openLink, pacerFor } from '../chain/rpc-pool/endpoint'
import { type Answer, type AnyRequest, type Link, LinkFailure } from '../chain/rpc-pool/link'
import { inRounds, noteFailure, type Tries } from '../chain/rpc-pool/rounds'
import type { RpcTimings } from '../chain/rpc-pool/timings'
import type { Felt } from '../support/felt'
import type { Logger } from '../support/log'
import { BLOCK, BLOCK_NOT_FOUND, onWire } from './shapes'
import type { StarknetBlock } from './types'

export interface NodeBlock extends StarknetBlock {
  parentHash: Felt
  transactions: Felt[]
}

/** A height, a hash or a tag. */
export type BlockId = number | Felt | 'latest' | 'l1_accepted'

/** Stands in for the sockets. An error with a numeric `code` is the node's refusal, and any other an outage. */
export type InProcessCall = (method: string, params: object, url: string) => unknown

export interface StarknetNode {
  /** All of the URL that is safe to show. */
  host: string
  /** Rejects with the node's `RpcRefusal`, or with a `LinkFailure`, also for an answer of another shape. */
  call<Shape extends z.ZodTypeAny>(method: string, params: object, shape: Shape): Promise<z.output<Shape>>
  /** Undefined when the node has no such block, or only a pre-confirmed one. */
  block(id: BlockId): Promise<NodeBlock | undefined>
  close(): void
}

export interface NodeOptions {
  url: string
  rate?: number
  timings: RpcTimings
  log: Logger
  call?: InProcessCall
}

export function blockIdOf(id: BlockId): unknown {
  if (typeof id === 'number') return { block_number: id }
  return id === 'latest' || id === 'l1_accepted' ? id : { block_hash: onWire(id) }
}

export const withoutBody = ({ height, hash, time }: NodeBlock): StarknetBlock => ({ height, hash, time })

export function createNode({ url, rate, timings, log, call: inProcess }: NodeOptions): StarknetNode {
  const { host } = new URL(url)
  const pacer = pacerFor(host, rate, timings, log)
  let link: Link | undefined
  let closed = false

  async function overLink(request: AnyRequest): Promise<Answer> {
    link ??= openLink({ url, ...timings, onNotification() {}, onLost: () => (link = undefined) })
    return (await link.ask([request]))[0] as Answer
  }

  async function ask(request: AnyRequest): Promise<Answer> {
    if (closed) throw new LinkFailure('was disconnected')
    if (inProcess) return answerOf(() => inProcess(...request, url))
    const tries: Tries = { throttles: 0 }
    const answer = await inRounds([tries], timings, (_, isRepeat) =>
      pacer
        .send(1, false, () => overLink(request))
        .catch((error: unknown) => {
          if (!(error instanceof LinkFailure)) throw error
          // A dropped connection gets one more try, and a long pause is better spent on another URL.
          noteFailure(tries, error, error.kind === 'throttled' ? !isBrief(error, timings) : isRepeat)
          return undefined
        }),
    )
    if (!answer) throw tries.failure as LinkFailure
    return answer
  }

  const call: StarknetNode['call'] = async (method, params, shape) => {
    const { result, refusal } = await ask([method, params])
    if (refusal) throw refusal
    const { success, data, error } = shape.safeParse(result)
    if (success) return data
    const where = error.issues[0]?.path.join('.')
    throw new LinkFailure(`gave an answer to ${method} that cannot be read${where ? `, at ${where}` : ''}`)
  }

  async function block(id: BlockId): Promise<NodeBlock | undefined> {
    const found = await call('starknet_getBlockWithTxHashes', { block_id: blockIdOf(id) }, BLOCK).catch((error) => {
      if (error instanceof RpcRefusal && error.code === BLOCK_NOT_FOUND) return undefined
      throw error
    })
    if (!found?.block_hash || !found.parent_hash) return undefined
    const { block_number: height, block_hash: hash, parent_hash: parentHash, timestamp, transactions } = found
    const isOther = typeof id === 'number' ? id !== height : id.startsWith('0x') && id !== hash
    if (isOther) throw new LinkFailure('gave another block than was asked for')
    return { height, hash, time: timestamp * 1000, parentHash, transactions }
  }

  function close(): void {
    closed = true
    pacer.close()
    link?.close()
  }

  return { host, call, block, close }
}

async function answerOf(call: () => unknown): Promise<Answer> {
  try {
    return { result: await call() }
  } catch (error) {
    const { code, message } = error as { code?: unknown; message: string }
    if (typeof code === 'number') return { refusal: new RpcRefusal(code, message) }
    throw new LinkFailure(`cannot be reached (${message})`)
  }
}
