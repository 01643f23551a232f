import {
  ApolloServerPluginCacheControlDisabled,
  ApolloServerPluginLandingPageDisabled,
  ApolloServerPluginUsageReportingDisabled,
} from '@subsquid/apollo-server-core'
import { ApolloServer } from '@subsquid/apollo-server-express'
import { setupGraphiqlConsole } from '@subsquid/openreader/lib/server'
import express, { type ErrorRequestHandler, type Express } from 'express'
import type { Credentials } from './auth/authenticator'
import type { Context } from '../../server-extension/context'
import type { Executor } from './executor'
import type { Limits } from './limits'
import { checkNesting } from './nesting'

/** Answers a body that cannot be read. Express would show its stack. */
function refuseBody({ requestBytes }: Limits): ErrorRequestHandler {
  return (error: { status?: number }, _request, response, next) => {
    if (response.headersSent) return next(error)
    const message = error.status === 413 ? `A request may be ${requestBytes} bytes.` : 'The request must be valid JSON.'
    response.status(error.status ?? 400).json({ errors: [{ message, extensions: { code: 'BAD_USER_INPUT' } }] })
  }
}

/** GraphQL over HTTP at /graphql, and Subsquid's console there for a browser. */
export async function createHttpApp(deps: {
  executor: Executor
  contextFor(credentials: Credentials): Context
  limits: Limits
}): Promise<{ app: Express; stop(): Promise<void> }> {
  const { executor, contextFor, limits } = deps
  const { schema } = executor

  const apollo = new ApolloServer({
    schema,
    context: ({ req }) => contextFor({ clientId: req.get('client-id'), authorization: req.get('authorization') }),
    // The executor validates, once it has checked the document's size.
    dangerouslyDisableValidation: true,
    async executor({ document, context, request: { variables, operationName } }) {
      const errors = executor.validate(document)
      if (errors.length > 0) return { errors }
      return executor.execute({ schema, document, contextValue: context, variableValues: variables, operationName })
    },
    debug: false,
    allowBatchedHttpRequests: false,
    persistedQueries: false,
    stopOnTerminationSignals: false,
    plugins: [
      {
        requestDidStart: async () => ({
          didResolveSource: async ({ source, request }) => checkNesting(source, request.variables, limits),
        }),
      },
      ApolloServerPluginCacheControlDisabled(),
      ApolloServerPluginLandingPageDisabled(),
      ApolloServerPluginUsageReportingDisabled(),
    ],
  })
  await apollo.start()

  const app = express().disable('x-powered-by').disable('etag')
  setupGraphiqlConsole(app)
  app.use(apollo.getMiddleware({ bodyParserConfig: { limit: limits.requestBytes }, disableHealthCheck: true }))
  app.use(refuseBody(limits))
  return { app, stop: () => apollo.stop() }
}
