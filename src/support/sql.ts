// Builds a query whose conditions vary, with every value as a parameter.

/** Adds a query parameter, and returns its placeholder. */
export type Bind = (value: unknown) => string

/** A query's parameters, and the way to add one. */
export function createParams(): { params: unknown[]; bind: Bind } {
  const params: unknown[] = []
  return { params, bind: (value) => `$${params.push(value)}` }
}

/** The condition that holds when all that are given do. With none, it is `true`. */
export const allOf = (conditions: (string | false | undefined)[]): string =>
  conditions.filter(Boolean).join(' AND ') || 'true'
