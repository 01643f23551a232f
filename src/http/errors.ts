// Greenfield has two shapes of error: `{ code, message }`, and with status 422 a list of `{ path, message }`.
import type { ErrorRequestHandler, Response } from 'express'
import { TypeORMError } from 'typeorm'
import { Refusal } from '../invoices/errors'
import { type Clock, systemClock } from '../support/clock'
import { messageOf } from '../support/errors'
import type { Logger } from '../support/log'
import { createQuietWarn } from '../support/quiet-warn'

export class GreenfieldError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly headers: Record<string, string> = {},
  ) {
    super(message)
  }
}

export class ValidationError extends Error {
  constructor(readonly faults: { path: string; message: string }[]) {
    super(faults.map(({ message }) => message).join(' '))
  }
}

/** `path` names the field, as in `checkout.redirectURL`. It is empty for the body as a whole. */
export const invalid = (path: string, message: string): ValidationError => new ValidationError([{ path, message }])

export const notSupported = (what: string): GreenfieldError =>
  new GreenfieldError(404, 'not-supported', `${what} is not supported. /api/v1/openapi.json lists what is.`)

export function sendError(response: Response, error: GreenfieldError | ValidationError): void {
  if (error instanceof ValidationError) response.status(422).json(error.faults)
  else response.status(error.status).set(error.headers).json({ code: error.code, message: error.message })
}

const SOON = { 'Retry-After': '5' }

function fromRefusal({ code, message, field }: Refusal): GreenfieldError | ValidationError {
  switch (code) {
    case 'Invalid':
    case 'KeyReused':
      return invalid(field ?? '', message)
    case 'Conflict':
      return field ? invalid(field, message) : new GreenfieldError(400, 'generic-error', message)
    case 'NoMethod':
      return new GreenfieldError(400, 'generic-error', message)
    case 'NotReady':
      return new GreenfieldError(503, 'not-ready', message, SOON)
    case 'Paused':
      return new GreenfieldError(503, 'paused', message)
    case 'Busy':
      return new GreenfieldError(429, 'rate-limited', message, SOON)
  }
}

/** Why a request failed, in words that the shop's owner may be shown. */
export function reasonOf(error: unknown): string {
  if (error instanceof Refusal) return reasonOf(fromRefusal(error))
  if (error instanceof ValidationError) {
    return error.faults.map(({ path, message }) => (path ? `${path}: ${message}` : message)).join(' ')
  }
  if (error instanceof GreenfieldError) return error.message
  return error instanceof TypeORMError
    ? 'The invoice store could not be used.'
    : 'The request failed. The log says why.'
}

/** What could be an invoice's id. A driver's message may quote a value. */
const LIKE_AN_ID = /[1-9A-HJ-NP-Za-km-z]{20,}/g

/** Answers whatever a route throws. Neither the URL nor the body is logged: both may hold secrets. */
export function answerErrors(log: Logger, clock: Clock = systemClock): ErrorRequestHandler {
  const warn = createQuietWarn(log, clock)
  // eslint-disable-next-line @typescript-eslint/no-unused-vars -- Express knows an error handler by its four parameters
  return (error: unknown, request, response, _next) => {
    if (error instanceof GreenfieldError || error instanceof ValidationError) return sendError(response, error)
    if (error instanceof Refusal) return sendError(response, fromRefusal(error))
    if (error instanceof URIError) return sendError(response, invalid('', 'The path has a broken % escape.'))

    const route = `${request.method} ${(request.route as { path?: string } | undefined)?.path ?? ''}`
    const facts = { route, reason: messageOf(error).replace(LIKE_AN_ID, '***') }
    const isOfStore = error instanceof TypeORMError
    if (isOfStore) warn(facts, 'The invoice API cannot use the store')
    else log.error(facts, 'A request to the invoice API failed')
    // A list that has begun must not look whole.
    if (response.headersSent) return void response.destroy()
    sendError(
      response,
      isOfStore
        ? new GreenfieldError(503, 'service-unavailable', 'The invoice store does not answer. Try again shortly.', SOON)
        : new GreenfieldError(500, 'internal-error', 'The request failed. The seller’s log says why.'),
    )
  }
}
