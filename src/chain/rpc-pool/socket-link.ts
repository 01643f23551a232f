import WebSocket from 'ws'
import { basicAuth } from '../basic-auth'
import { proxyAgentFor } from '../proxy'
import {
  answerIn,
  httpFailure,
  LinkFailure,
  networkFailure,
  parseReply,
  THROTTLE_WORDS,
  throttleIn,
  type Answer,
  type AnyRequest,
  type Link,
  type LinkOptions,
  type Reply,
} from './link'

interface Waiting {
  resolve(reply: Reply): void
  reject(failure: LinkFailure): void
  timer: NodeJS.Timeout
}

const TRY_AGAIN_LATER = 1013

/** JSON-RPC over one WebSocket. */
export function openSocketLink(options: LinkOptions): Link {
  const { url, connectTimeoutMs, requestTimeoutMs, largestReply, onNotification, onLost } = options
  const socket = new WebSocket(url.replace(/#.*/, ''), {
    maxPayload: largestReply,
    headers: basicAuth(new URL(url)),
    agent: proxyAgentFor(url),
  })
  const waiting = new Map<number, Waiting>()
  const unsent: string[] = []
  const handshake = setTimeout(
    () => end(new LinkFailure(`did not connect in ${connectTimeoutMs} ms`)),
    connectTimeoutMs,
  )
  let ended: LinkFailure | undefined
  let lastId = 0

  socket.on('open', () => {
    clearTimeout(handshake)
    for (const text of unsent.splice(0)) socket.send(text)
  })
  socket.on('message', (data: Buffer) => receive(data))
  socket.on('unexpected-response', (_, response) => end(httpFailure(response)))
  socket.on('error', (error) => end(networkFailure(error)))
  socket.on('close', (code, reason) => {
    const isThrottled = code === TRY_AGAIN_LATER || THROTTLE_WORDS.test(String(reason))
    end(new LinkFailure('dropped the connection', isThrottled ? 'throttled' : 'dropped'))
  })

  function end(failure: LinkFailure): void {
    if (ended) return
    ended = failure
    clearTimeout(handshake)
    socket.terminate()
    rejectAll(failure)
    onLost(failure)
  }

  function rejectAll(failure: LinkFailure): void {
    for (const { reject, timer } of waiting.values()) {
      clearTimeout(timer)
      reject(failure)
    }
    waiting.clear()
  }

  function receive(data: Buffer): void {
    if (ended) return
    const message = parseReply(data)
    if (!message || Array.isArray(message)) return end(new LinkFailure('does not speak JSON-RPC'))
    if (message.method) return onNotification(message.method, message.params?.result)
    // An error with no id leaves some request unanswered for good, and does not say which.
    if (message.id == null && message.error) {
      const throttle = throttleIn(message, url)
      return throttle ? rejectAll(throttle) : end(new LinkFailure(`sent error ${Number(message.error.code)}`))
    }
    const request = waiting.get(message.id ?? 0)
    if (!request) return
    waiting.delete(message.id ?? 0)
    clearTimeout(request.timer)
    request.resolve(message)
  }

  async function ask([method, params]: AnyRequest): Promise<Answer> {
    if (ended) throw ended
    const id = ++lastId
    const text = JSON.stringify({ jsonrpc: '2.0', id, method, params })
    const reply = await new Promise<Reply>((resolve, reject) => {
      const timer = setTimeout(() => end(new LinkFailure(`did not answer in ${requestTimeoutMs} ms`)), requestTimeoutMs)
      waiting.set(id, { resolve, reject, timer })
      if (socket.readyState === WebSocket.CONNECTING) unsent.push(text)
      else socket.send(text)
    })
    return answerIn(reply, url)
  }

  return {
    persistent: true,
    ask: (requests) => Promise.all(requests.map(ask)),
    close: () => end(new LinkFailure('was disconnected', 'dropped')),
  }
}
