import { unescape } from 'node:querystring'
import type { Reader } from './reader'
import type { DbConnection } from './settings'
import { fileContents, type InvalidValue } from './values'

type Ssl = DbConnection['ssl']

const THIS_MACHINE = /^(|localhost|127\.0\.0\.1|\[?::1\]?)$/i
const SSL_FILE_PARAMETERS = { sslrootcert: 'ca', sslcert: 'cert', sslkey: 'key' } as const

/** Reads `DB_URL` or `DB_*` as the Subsquid tools do. Undefined when none is set. */
export function readDatabase(read: Reader): DbConnection | undefined {
  const [url, username, password] = [read.get('DB_URL'), read.get('DB_USER'), read.get('DB_PASS')]
  if (url) {
    const address = new URL(url)
    if (username) address.username ||= encodeURIComponent(username)
    if (password) address.password ||= encodeURIComponent(password)
    const ssl = readSsl(read, takeSslParameters(read, 'DB_URL', address.searchParams))
    return { url: address.href, ssl }
  }
  if (!(['DB_HOST', 'DB_PORT', 'DB_NAME', 'DB_USER', 'DB_PASS'] as const).some(read.has)) return undefined
  return {
    host: read.get('DB_HOST') ?? 'localhost',
    port: read.get('DB_PORT') ?? 5432,
    database: read.get('DB_NAME') ?? 'postgres',
    username: username ?? 'postgres',
    password: password ?? 'postgres',
    ssl: readSsl(read, undefined),
  }
}

/** A database that one URL describes whole. */
export function readDatabaseUrl(read: Reader, name: 'INVOICES_DB'): DbConnection | undefined {
  const url = read.get(name)
  if (!url) return undefined
  const address = new URL(url)
  const ssl = takeSslParameters(read, name, address.searchParams)
  return { url: address.href, ssl }
}

/** As far as the addresses tell. One server may have two names, which only `doctor` finds out. */
export const isSameDatabase = (a: DbConnection, b: DbConnection): boolean => placeOf(a) === placeOf(b)

function placeOf(connection: DbConnection): string {
  const { host, port, database } = connection.url === undefined ? connection : partsOf(new URL(connection.url))
  return JSON.stringify([THIS_MACHINE.test(host) ? '' : host.toLowerCase(), port, database])
}

/** With the driver's defaults: a URL that names no database means the user's own. */
function partsOf({ hostname, port, pathname, username, searchParams }: URL): {
  host: string
  port: number
  database: string
} {
  return {
    host: searchParams.get('host') ?? hostname,
    port: Number(searchParams.get('port') ?? (port || 5432)),
    database: unescape(pathname.slice(1) || username),
  }
}

/** They are taken out of the URL because the driver would let them replace every `DB_SSL_*` setting. */
function takeSslParameters(read: Reader, name: 'DB_URL' | 'INVOICES_DB', parameters: URLSearchParams): Ssl {
  const mode = parameters.get('sslmode') ?? parameters.get('ssl')
  const ssl: Ssl = mode === 'no-verify' ? { rejectUnauthorized: false } : {}
  for (const [parameter, field] of Object.entries(SSL_FILE_PARAMETERS)) {
    const path = parameters.get(parameter)
    try {
      if (path) ssl[field] = fileContents(path)
    } catch (error) {
      read.reject(name, `(${parameter}) ${(error as InvalidValue).message}`)
    }
  }
  for (const parameter of ['ssl', 'sslmode', ...Object.keys(SSL_FILE_PARAMETERS)]) parameters.delete(parameter)
  if (mode && /^(disabled?|false|0)$/.test(mode)) return false
  return mode || Object.keys(ssl).length > 0 ? ssl : undefined
}

function readSsl(read: Reader, fromUrl: Ssl): Ssl {
  const enabled = fromUrl ?? read.get('DB_SSL')
  if (!enabled) return enabled
  return {
    ca: read.get('DB_SSL_CA') ?? read.get('DB_SSL_CA_FILE'),
    cert: read.get('DB_SSL_CERT') ?? read.get('DB_SSL_CERT_FILE'),
    key: read.get('DB_SSL_KEY') ?? read.get('DB_SSL_KEY_FILE'),
    rejectUnauthorized: read.get('DB_SSL_REJECT_UNAUTHORIZED') ?? true,
    ...fromUrl,
  }
}
