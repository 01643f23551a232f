import type { Server } from 'node:http'
import { type DocumentNode, GraphQLError, parse } from 'graphql'
import { useServer } from 'graphql-ws/lib/use/ws'
import { WebSocketServer } from 'ws'
import type { Credentials } from './auth/authenticator'
import type { Context } from '../../server-extension/context'
import { ApiError } from '../../server-extension/errors'
import { messageOf } from '../../support/errors'
import { onWebSocket } from '../../support/websocket'
import type { Executor } from './executor'
import type { Limits } from './limits'
import { checkNesting } from './nesting'

const GOING_AWAY = 1001

function refusal({ message, extensions }: ApiError): GraphQLError[] {
  return [new GraphQLError(message, undefined, undefined, undefined, undefined, undefined, extensions)]
}

/** A browser cannot set a WebSocket's headers, so they may come as connection parameters. */
function credentialsIn(...sources: (object | undefined)[]): Credentials {
  const entries = sources.flatMap((source) => Object.entries(source ?? {}))
  const find = (header: string): string | undefined =>
    entries.find(([name, value]) => name.toLowerCase() === header && typeof value === 'string')?.[1]
  return { clientId: find('client-id'), authorization: find('authorization') }
}

/** GraphQL over WebSocket at /graphql, in the graphql-ws protocol. Returns how to close every connection. */
export function serveWebSocket(deps: {
  server: Server
  executor: Executor
  contextFor(credentials: Credentials): Context
  limits: Limits
}): () => void {
  const { server, executor, contextFor, limits } = deps
  const sockets = new WebSocketServer({ noServer: true, path: '/graphql', maxPayload: limits.requestBytes })
  onWebSocket(server, (request, socket, head) =>
    sockets.handleUpgrade(request, socket, head, (opened) => sockets.emit('connection', opened, request)),
  )
  /** Each connection's open operations, as graphql-ws keeps them. */
  const connections = new Set<{ subscriptions: object }>()
  const countOf = ({ subscriptions }: { subscriptions: object }): number => Object.keys(subscriptions).length

  function overLimit(connection: { subscriptions: object }): ApiError | undefined {
    if (countOf(connection) > limits.subscriptionsPerConnection) {
      return new ApiError('FORBIDDEN', `A connection may hold ${limits.subscriptionsPerConnection} subscriptions.`)
    }
    let total = 0
    for (const each of connections) total += countOf(each)
    if (total <= limits.subscriptions) return undefined
    return new ApiError('SERVICE_UNAVAILABLE', 'The server holds all the subscriptions that it can. Poll instead.')
  }

  useServer(
    {
      execute: executor.execute,
      subscribe: executor.subscribe,
      onConnect: (connection) => void connections.add(connection),
      onClose: (connection) => void connections.delete(connection),
      onSubscribe(connection, { payload: { query, variables, operationName } }) {
        const excess = overLimit(connection)
        if (excess) return refusal(excess)
        let document: DocumentNode
        try {
          checkNesting(query, variables, limits)
          document = parse(query)
        } catch (error) {
          return refusal(new ApiError('BAD_USER_INPUT', messageOf(error)))
        }
        const errors = executor.validate(document)
        if (errors.length > 0) return errors
        // A context for each operation: a connection outlives its token, so each mutation checks it anew.
        const contextValue = contextFor(credentialsIn(connection.connectionParams, connection.extra.request.headers))
        return { schema: executor.schema, document, contextValue, variableValues: variables, operationName }
      },
    },
    sockets,
  )

  // ws closes a connection that breaks its protocol. graphql-ws would also print a stack for each, past the log.
  sockets.on('connection', (socket) => socket.removeAllListeners('error').on('error', () => undefined))

  return () => {
    sockets.close()
    for (const socket of sockets.clients) {
      socket.close(GOING_AWAY)
      socket.terminate()
    }
  }
}
