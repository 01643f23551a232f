// Reads a JSON body that Postgres can store, and keeps the digits of its numbers.
import { raw, type Request, type RequestHandler } from 'express'
import { parseExactJson } from '../support/json'
import { GreenfieldError, invalid } from './errors'

export const BODY_LIMITS = { bytes: 100 * 1024, depth: 16 }

/** `jsonb` takes neither a zero byte nor half of a surrogate pair. */
export const UNSTORABLE = /[\0\p{Surrogate}]/u

const TOO_DEEP = `Values may be nested at most ${BODY_LIMITS.depth} deep.`

const texts = new WeakMap<Request, string>()
const readBytes = raw({ type: () => true, limit: BODY_LIMITS.bytes, inflate: false })

/** `field` is the field of the body that `value` is in. A deeper path could be as long as the body. */
function checkStorable(value: unknown, field: string, depth: number): void {
  if (typeof value === 'string' && UNSTORABLE.test(value)) {
    throw invalid(field, 'Text must not hold a zero byte or half of a surrogate pair.')
  }
  if (typeof value !== 'object' || value === null) return
  if (depth > BODY_LIMITS.depth) throw invalid(field, TOO_DEEP)
  for (const [name, each] of Object.entries(value)) {
    checkStorable(name, field, depth)
    checkStorable(each, depth === 0 ? name.slice(0, 100) : field, depth + 1)
  }
}

function decode(request: Request): unknown {
  const bytes: unknown = request.body
  if (!Buffer.isBuffer(bytes) || bytes.length === 0) return {}
  let body: unknown
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes)
    body = JSON.parse(text)
    texts.set(request, text)
  } catch {
    throw invalid('', 'The body must be JSON, in UTF-8.')
  }
  checkStorable(body, '', 0)
  return body
}

/** Sets `request.body`, whatever the Content-Type. No body is an empty object. */
export const readBody: RequestHandler = (request, response, next) =>
  readBytes(request, response, (error?: { status?: number }) => {
    try {
      if (error?.status === 413) {
        throw new GreenfieldError(413, 'request-too-large', `A request may be ${BODY_LIMITS.bytes} bytes.`)
      }
      if (error) throw invalid('', 'The body must be sent whole, and not compressed.')
      request.body = decode(request)
    } catch (refusal) {
      return next(refusal)
    }
    next()
  })

/** The body with each number as the text that was sent. */
export function exactBody(request: Request): unknown {
  try {
    return parseExactJson(texts.get(request) ?? '{}')
  } catch {
    // It is JSON, so the parser ran out of stack, in a field that `checkStorable` missed since a later one has its name.
    throw invalid('', TOO_DEEP)
  }
}
