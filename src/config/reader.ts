import type { Source } from './source'
import { type Name, rowOf, type TABLE, type ValueOf } from './table'
import { InvalidValue, isValid, type Parse } from './values'

type WithDefault<N extends Name> = (typeof TABLE)[N] extends { default: string } ? ValueOf<N> : ValueOf<N> | undefined

/** Collects what is wrong instead of throwing, so that all of it is reported at once. */
export interface Reader {
  get<N extends Name>(name: N): WithDefault<N>
  /** Once there is a problem the result may be undefined despite its type; it is then never used. */
  require<N extends Name>(name: N, hint: string): ValueOf<N>
  has(name: Name): boolean
  reject(name: Name, message: string): void
  problems: Set<string>
}

/** `docker --env-file` and systemd pass on what a shell would have taken off. */
function leftoverIn(text: string, parse: Parse<unknown>): string | undefined {
  const [, , unquoted] = /^(["'])(.*)\1$/s.exec(text) ?? []
  if (unquoted && isValid(parse, unquoted)) return 'has quotes as part of its value. Remove them.'
  const [, uncommented] = /^(.*?)\s+#/s.exec(text) ?? []
  if (uncommented && isValid(parse, uncommented))
    return 'has a # comment as part of its value. Give that a line of its own.'
  return undefined
}

export function createReader(source: Source): Reader {
  const problems = new Set<string>()
  const has = (name: Name): boolean => source.find(name) !== undefined

  function reject(name: Name, message: string): void {
    const origin = source.find(name)?.origin
    problems.add(`${name} ${message}${origin ? ` (${origin})` : ''}`)
  }

  function parse(name: Name): unknown {
    const row = rowOf(name)!
    const text = source.find(name)?.text ?? row.default
    try {
      return text === undefined ? undefined : row.parse(text)
    } catch (error) {
      if (!(error instanceof InvalidValue)) throw error
      reject(name, leftoverIn(text ?? '', row.parse) ?? error.message)
      return row.default === undefined ? undefined : row.parse(row.default)
    }
  }

  return {
    get: <N extends Name>(name: N) => parse(name) as WithDefault<N>,
    require<N extends Name>(name: N, hint: string) {
      if (!has(name) && !source.explains(name)) reject(name, `is not set. ${hint}`)
      return parse(name) as ValueOf<N>
    },
    has,
    reject,
    problems,
  }
}
