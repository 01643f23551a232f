import { GraphQLError, Lexer, Source, TokenKind } from 'graphql'
import { ApiError } from '../../server-extension/errors'
import type { Limits } from './limits'

const OPENING = new Set<string>([TokenKind.BRACE_L, TokenKind.BRACKET_L])
const CLOSING = new Set<string>([TokenKind.BRACE_R, TokenKind.BRACKET_R])

export const tooDeep = ({ depth }: Limits): string => `A request and its variables may be nested ${depth} levels deep.`

function textExceeds(query: string, most: number): boolean {
  const lexer = new Lexer(new Source(query))
  let depth = 0
  try {
    for (let { kind } = lexer.advance(); kind !== TokenKind.EOF && depth <= most; { kind } = lexer.advance()) {
      if (OPENING.has(kind)) depth++
      if (CLOSING.has(kind)) depth--
    }
  } catch (error) {
    // The parser gets no further than this, and reports it.
    if (!(error instanceof GraphQLError)) throw error
  }
  return depth > most
}

function valueExceeds(value: unknown, most: number): boolean {
  if (typeof value !== 'object' || value === null) return false
  return most === 0 || Object.values(value).some((each) => valueExceeds(each, most - 1))
}

/** Refuses a request that is nested too deep. It runs before GraphQL reads either part, which it does by recursion. */
export function checkNesting(query: string, variables: object | null | undefined, limits: Limits): void {
  const values = Object.values(variables ?? {})
  if (textExceeds(query, limits.depth) || values.some((value) => valueExceeds(value, limits.depth))) {
    throw new ApiError('BAD_USER_INPUT', tooDeep(limits))
  }
}
