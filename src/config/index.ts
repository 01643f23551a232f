import { UsageError } from '../support/errors'
import type { LogLevel } from '../support/log'
import { printable } from '../support/text'
import { PARTS } from './parts'
import { proxySecrets } from './proxy'
import { createReader, type Reader } from './reader'
import { isUnconfigured, type Origins, readSource, type Source } from './source'
import { type Name, NAMES, rowOf } from './table'

export type Part = keyof typeof PARTS

/** Each part is read when it is asked for, and throws a `UsageError` that lists all that is wrong with it. */
export type Config = { [P in Part]: () => ReturnType<(typeof PARTS)[P]> } & {
  /** All that is wrong with the file and with these parts. */
  problems(parts: readonly Part[]): string[]
  /** Throws all of `problems` at once. */
  check(parts: readonly Part[]): void
  warnings: string[]
  logLevel: LogLevel
  /** What must never be shown. */
  secrets: string[]
}

/** Settings come from the environment, then from a file. */
export function loadConfig(from: Origins = {}): Config {
  const source = readSource(from)

  function problems(parts: readonly Part[]): string[] {
    const read = createReader(source)
    read.get('LOG_LEVEL')
    for (const part of parts) PARTS[part](read)
    return [...source.problems, ...read.problems]
  }

  function check(parts: readonly Part[]): void {
    const found = problems(parts)
    if (found.length > 0) throw new UsageError(report(found, source))
  }

  function checked<T>(part: Part, build: (read: Reader) => T): () => T {
    return () => {
      check([part])
      return build(createReader(source))
    }
  }

  return {
    storage: checked('storage', PARTS.storage),
    settings: checked('settings', PARTS.settings),
    invoices: checked('invoices', PARTS.invoices),
    keys: checked('keys', PARTS.keys),
    payerSuri: checked('payerSuri', PARTS.payerSuri),
    api: checked('api', PARTS.api),
    buyer: checked('buyer', PARTS.buyer),
    proxy: checked('proxy', PARTS.proxy),
    problems,
    check,
    warnings: source.warnings,
    logLevel: createReader(source).get('LOG_LEVEL'),
    secrets: secretsIn(source),
  }
}

function report(problems: string[], source: Source): string {
  const lines = [...problems, ...source.warnings].map((problem) => `  - ${printable(problem)}`)
  const advice = isUnconfigured(source) ? ['There is no .env here. Run `seller-squid init`, or pass --env FILE.'] : []
  return ['The settings are not usable:', ...lines, ...advice].join('\n')
}

function secretsIn(source: Source): string[] {
  const textOf = (name: Name): string => source.find(name)?.text ?? ''
  const values = NAMES.filter((name) => rowOf(name)?.secret && name !== 'MERCHANT_KEYS').map(textOf)
  // A key's phrase and password are each a secret without the rest.
  const pieces = values.flatMap((value) => [value, value.split('/')[0]!, value.split('///')[1] ?? ''])
  pieces.push(
    ...textOf('MERCHANT_KEYS')
      .split(',')
      .map((key) => key.trim()),
  )
  const { https, http } = PARTS.proxy(createReader(source))
  pieces.push(...[https, http].flatMap(proxySecrets))
  // Postgres's default password is also its URL scheme and its name.
  return [...new Set(pieces)].filter((piece) => piece !== '' && piece !== 'postgres')
}
