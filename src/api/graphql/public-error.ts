import { GraphQLError } from 'graphql'
import { ApiError } from '../../server-extension/errors'
import { messageOf } from '../../support/errors'
import type { Logger } from '../../support/log'
import type { Limits } from './limits'

/** Postgres's or Node's code for an error. */
function codeOf(error: unknown): string {
  return String((error as { code?: unknown } | undefined)?.code)
}

/** Makes the function through which every error passes on its way out, so that none shows a stack, SQL or a URL. */
export function createErrorFilter(limits: Limits, log: Logger): (error: GraphQLError) => GraphQLError {
  function explain(error: GraphQLError): { message: string; extensions: ApiError['extensions'] } {
    const cause = error.originalError
    if (cause instanceof ApiError) return cause
    // An error without a path is about the request's own text, and Subsquid marks those it writes for the caller.
    if (!error.path || error.extensions?.code === 'BAD_USER_INPUT') return new ApiError('BAD_USER_INPUT', error.message)
    if (codeOf(cause) === '57014') {
      return new ApiError('SERVICE_UNAVAILABLE', `The query took more than ${limits.statementMs} ms. Narrow it.`)
    }
    if (/^22\w{3}$/.test(codeOf(cause))) {
      return new ApiError('BAD_USER_INPUT', 'An argument is out of range, or holds a zero byte.')
    }
    // Subsquid only asserts this.
    if (codeOf(cause) === 'ERR_ASSERTION' && cause?.stack?.includes('parseWhere')) {
      return new ApiError('BAD_USER_INPUT', 'An _isNull filter must be true or false.')
    }
    log.error({ path: error.path.join('.'), reason: messageOf(cause ?? error) }, 'A GraphQL field failed')
    return new ApiError('SERVICE_UNAVAILABLE', 'The seller cannot answer just now. Try again shortly.')
  }

  return (error) => {
    const { message, extensions } = explain(error)
    return new GraphQLError(message, error.nodes, undefined, undefined, error.path, undefined, extensions)
  }
}
