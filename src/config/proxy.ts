// HTTPS_PROXY, HTTP_PROXY and NO_PROXY, in the forms that curl takes.
import { BlockList, isIP } from 'node:net'
import { invalid, type Parse, url } from './values'

export interface ProxySettings {
  /** For https and wss. */
  https?: string
  /** For http and ws. */
  http?: string
  /** The items of NO_PROXY. */
  exceptions: string[]
}

/** As an item of NO_PROXY, this takes loopback out of the exceptions. The spelling is Chromium's. */
const NOT_LOOPBACK = '<-loopback>'
const LOOPBACK = ['localhost', '127.0.0.0/8', '::1', '0.0.0.0', '::']

export const proxyUrl: Parse<string> = (value) => {
  const full = url('http', 'https')(value.includes('://') ? value : `http://${value}`)
  const { username, password, pathname, search, hash } = new URL(full)
  try {
    decodeURIComponent(`${username}:${password}`)
  } catch {
    invalid('has a % in its password. Write that as %25.')
  }
  if (pathname + search + hash !== '/')
    invalid('must end at its port. In a password, write # as %23, / as %2F and ? as %3F.')
  return full
}

/** Other programs read the same list, so an item that means nothing here is no error. */
export const proxyExceptions: Parse<string[]> = (value) =>
  value
    .toLowerCase()
    .split(/[\s,]+/)
    .filter(Boolean)

function isInRange(address: string, range: string): boolean {
  const [network = '', bits] = range.split('/')
  const version = isIP(network)
  const longest = version === 4 ? 32 : 128
  const prefix = bits === undefined ? longest : Number.parseInt(bits)
  if (version !== isIP(address) || !(prefix >= 0 && prefix <= longest)) return false
  const [list, family] = [new BlockList(), version === 4 ? 'ipv4' : 'ipv6'] as const
  list.addSubnet(network, prefix, family)
  return list.check(address, family)
}

function covers(exception: string, host: string, port: string): boolean {
  if (exception === '*') return true
  const [, name = exception, only = port] =
    /^\[(.*)\](?::(\d+))?$/.exec(exception) ?? /^([^:]*):(\d+)$/.exec(exception) ?? []
  if (only !== port) return false
  return isIP(host) ? isInRange(host, name) : `.${host}`.endsWith(name.replace(/^(\*?\.)?/, '.'))
}

/** The proxy through which a request for `target` goes, if any. */
export function proxyFor({ https, http, exceptions }: ProxySettings, target: URL): string | undefined {
  const isSecure = ['https:', 'wss:'].includes(target.protocol)
  const [host, port] = [target.hostname.replace(/^\[|\]$|\.$/g, ''), target.port || (isSecure ? '443' : '80')]
  const direct = exceptions.includes(NOT_LOOPBACK) ? exceptions : [...LOOPBACK, ...exceptions]
  if (direct.some((exception) => covers(exception, host, port))) return undefined
  return isSecure ? https : http
}

/** Each form in which a proxy's password may turn up. */
export function proxySecrets(proxy: string | undefined): string[] {
  const { username = '', password } = proxy ? new URL(proxy) : {}
  if (!password) return []
  const credentials = Buffer.from(decodeURIComponent(`${username}:${password}`))
  return [password, decodeURIComponent(password), credentials.toString('base64')]
}
