import { readFileSync } from 'node:fs'
import { distance } from 'fastest-levenshtein'
import { type EnvFile, type Expected, parseEnvFile } from './env-file'
import { type Name, NAMES, rowOf } from './table'
import { isValid } from './values'

export type Environment = Record<string, string | undefined>

/** The text of each setting: the environment's, else the file's. */
export interface Source {
  /** An empty value counts as not set, as Docker Compose makes one of every variable it lacks. */
  find(name: Name): { text: string; origin: string } | undefined
  /** Whether `problems` already explains why the setting is missing. */
  explains(name: Name): boolean
  fileFound: boolean
  problems: string[]
  warnings: string[]
}

export const DEFAULT_ENV_FILE = '.env'

// What other programs read from the same file.
const FOREIGN = /^(SQD_|NODE_|POSTGRES_|COMPOSE_|CADDY_|TZ$)/

export interface Origins {
  env?: Environment
  /** What messages call `env`. */
  envName?: string
  /** Unless given, `.env` is read if there is one. With `false`, no file is. */
  envFile?: string | false
}

export function readSource({ env = process.env, envName = 'the environment', envFile }: Origins): Source {
  const path = envFile || DEFAULT_ENV_FILE
  const file = envFile === false ? undefined : readEnvFile(path, envFile !== undefined)
  const problems = file?.problems.map((problem) => `${path} ${problem}`) ?? []
  const warnings: string[] = []
  const explained = new Set<string>()

  for (const [name, { value, line }] of file?.entries ?? []) {
    if (value === undefined) explained.add(name)
    if (rowOf(name)) continue
    const meant = likelyMeant(name)
    if (meant) {
      explained.add(meant)
      problems.push(`${path} line ${line}: ${name} is not a setting. Did you mean ${meant}?`)
    } else if (!FOREIGN.test(name)) warnings.push(`${path} line ${line}: ${name} is not a setting, and is ignored.`)
  }

  function find(name: Name): ReturnType<Source['find']> {
    const spellings = rowOf(name)?.eitherCase ? [name.toLowerCase(), name] : [name]
    const fromEnvironment = spellings.map((each) => env[each]?.trim()).find(Boolean)
    if (fromEnvironment) return { text: fromEnvironment, origin: envName }
    const entry = spellings.map((each) => file?.entries.get(each)).find((each) => each?.value)
    return entry?.value ? { text: entry.value, origin: `${path} line ${entry.line}` } : undefined
  }

  // The environment is shared with other programs, so a near miss there is only a warning.
  for (const name of Object.keys(env).filter((name) => !rowOf(name) && !file?.entries.has(name))) {
    const meant = likelyMeant(name)
    if (meant && !find(meant)) warnings.push(`${name} in the environment is not a setting. Did you mean ${meant}?`)
  }

  return { find, explains: (name) => explained.has(name), fileFound: file !== undefined, problems, warnings }
}

/** Whether nothing at all describes a seller. */
export const isUnconfigured = (source: Source): boolean => !source.fileFound && !source.find('SELLER_CHAIN')

function expectedOf(name: string): Expected {
  const row = rowOf(name)
  return { isSecret: row?.secret ?? false, accepts: (value) => row !== undefined && isValid(row.parse, value) }
}

function readEnvFile(path: string, mustExist: boolean): EnvFile | undefined {
  try {
    return parseEnvFile(readFileSync(path), expectedOf)
  } catch (error) {
    const { code } = error as NodeJS.ErrnoException
    if (!mustExist && (code === 'ENOENT' || code === 'EISDIR')) return undefined
    return { entries: new Map(), problems: [code === 'ENOENT' ? 'does not exist.' : `cannot be read (${code}).`] }
  }
}

const COMMON_MISTAKES: Environment = { DB_PASSWORD: 'DB_PASS', DB_USERNAME: 'DB_USER', DATABASE_URL: 'DB_URL' }

function likelyMeant(name: string): Name | undefined {
  const upper = name.toUpperCase()
  if (upper === 'FTP_PROXY') return undefined
  const written = COMMON_MISTAKES[upper] ?? upper
  const [nearest] = NAMES.toSorted((a, b) => distance(written, a) - distance(written, b))
  return nearest && distance(written, nearest) <= (nearest.length < 10 ? 1 : 2) ? nearest : undefined
}
