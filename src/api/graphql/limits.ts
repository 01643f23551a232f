/** What one request, connection, account or client may ask for. docs/api.md states each. */
export const LIMITS = {
  requestBytes: 64 * 1024,
  /** Levels of selections, objects and lists, in a document with its fragments spread, and in a variable. */
  depth: 64,
  /** In a document, with its fragments spread. */
  fields: 500,
  rootFields: 20,
  /** An alias is repeated in every row, introspection's included. */
  aliases: 50,
  aliasLength: 64,
  /** Names in `getPendingOrdersByIds`. */
  ids: 100,
  /** In a list that was given no `limit`, at the root and below it. Halved until the response fits. */
  rows: 1000,
  nestedRows: 100,
  /** Rows × fields that a response could hold. */
  responseValues: 200_000,
  statementMs: 5000,
  /** How long a quote waits for the host chain. */
  hostMs: 10_000,
  subscriptionsPerConnection: 20,
  subscriptions: 2000,
  reservationsPerAccount: 20,
  reservationsPerClient: 10_000,
}

export type Limits = typeof LIMITS
