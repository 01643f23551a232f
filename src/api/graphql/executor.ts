import {
  type DocumentNode,
  execute,
  type ExecutionArgs,
  type ExecutionResult,
  getOperationAST,
  GraphQLError,
  type GraphQLSchema,
  locatedError,
  subscribe,
  validate,
} from 'graphql'
import { ApiError } from '../../server-extension/errors'
import type { Logger } from '../../support/log'
import { inChainOrder } from './chain-order'
import { oversize } from './document-size'
import type { Limits } from './limits'
import { createErrorFilter } from './public-error'
import { fitResponse } from './response-size'

type Results = AsyncIterableIterator<ExecutionResult>

/** Runs operations under the same limits, and with the same errors, whatever carried them. */
export interface Executor {
  schema: GraphQLSchema
  validate(document: DocumentNode): readonly GraphQLError[]
  execute(args: ExecutionArgs): Promise<ExecutionResult>
  subscribe(args: ExecutionArgs): Promise<Results | ExecutionResult>
}

const MAX_VALIDATION_ERRORS = 10

export function createExecutor({
  schema,
  limits,
  log,
}: {
  schema: GraphQLSchema
  limits: Limits
  log: Logger
}): Executor {
  const toPublic = createErrorFilter(limits, log)
  const verdicts = new WeakMap<DocumentNode, readonly GraphQLError[]>()

  function filtered(result: ExecutionResult): ExecutionResult {
    return result.errors ? { ...result, errors: result.errors.map(toPublic) } : result
  }

  const refusal = (error: unknown): ExecutionResult => filtered({ errors: [locatedError(error, undefined)] })
  const fitted = (args: ExecutionArgs): ExecutionArgs => ({
    ...args,
    document: fitResponse({ ...args, document: inChainOrder(args) }, limits),
  })

  function check(document: DocumentNode): readonly GraphQLError[] {
    const problem = oversize(document, limits)
    const errors = problem
      ? [new GraphQLError(problem)]
      : validate(schema, document, undefined, undefined, { maxErrors: MAX_VALIDATION_ERRORS })
    return errors.map(toPublic)
  }

  /** Ends a subscription that fails with an error of its own, where graphql-ws would close the whole connection. */
  function guarded(results: Results): Results {
    let failed = false
    return {
      [Symbol.asyncIterator]() {
        return this
      },
      async next() {
        if (failed) return { done: true, value: undefined }
        try {
          const step = await results.next()
          return step.done ? step : { value: filtered(step.value) }
        } catch (error) {
          failed = true
          return { value: filtered({ errors: [locatedError(error, undefined, [])] }) }
        }
      },
      return: async () => (await results.return?.()) ?? { done: true, value: undefined },
    }
  }

  return {
    schema,
    validate(document) {
      const errors = verdicts.get(document) ?? check(document)
      verdicts.set(document, errors)
      return errors
    },
    async execute(args) {
      if (getOperationAST(args.document, args.operationName)?.operation === 'subscription') {
        return refusal(new ApiError('BAD_USER_INPUT', 'A subscription needs a WebSocket, in the graphql-ws protocol.'))
      }
      try {
        return filtered(await execute(fitted(args)))
      } catch (error) {
        return refusal(error)
      }
    },
    async subscribe(args) {
      try {
        const result = await subscribe(fitted(args))
        return Symbol.asyncIterator in result ? guarded(result) : filtered(result)
      } catch (error) {
        // graphql-js throws a TypeError when the operation's one field is skipped.
        return refusal(error instanceof ApiError ? error : new GraphQLError('A subscription must select one field.'))
      }
    },
  }
}
