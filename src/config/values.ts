import { readFileSync } from 'node:fs'
import { keyExtractSuri, mnemonicValidate } from '@polkadot/util-crypto'
import { type AccountId, parseAccount } from '../support/account'
import { type Felt, parseStarknetAddress } from '../support/felt'
import type { RateSettings, StarknetSettings } from './settings'

/** Its message follows the setting's name. It never quotes the value, which may be a secret in the wrong place. */
export class InvalidValue extends Error {}

export type Parse<T> = (text: string) => T

export function invalid(message: string): never {
  throw new InvalidValue(message)
}

export const text: Parse<string> = (value) => value

export function matching(pattern: RegExp, expectation: string): Parse<string> {
  return (value) => (pattern.test(value) ? value : invalid(expectation))
}

export function oneOf<const T extends string>(choices: readonly T[]): Parse<T> {
  return (value) =>
    choices.find((choice) => choice === value.toLowerCase()) ?? invalid(`must be one of ${choices.join(', ')}.`)
}

export const flag: Parse<boolean> = (value) => {
  if (/^(true|yes|on|1)$/i.test(value)) return true
  return /^(false|no|off|0)$/i.test(value) ? false : invalid('must be true or false.')
}

export function integer(min: number, max = 2 ** 31 - 1): Parse<number> {
  return (value) =>
    /^\d+$/.test(value) && Number(value) >= min && Number(value) <= max
      ? Number(value)
      : invalid(`must be a whole number from ${min} to ${max}, in digits only.`)
}

export const port = integer(0, 65535)

export const planck: Parse<bigint> = (value) =>
  /^\d+$/.test(value) ? BigInt(value) : invalid('must be a whole number of planck, in digits only.')

/** Much of the world groups thousands with a point, so `16.500` has two readings. */
const GROUPED = /^[1-9]\d{0,2}([.,'’\s]\d{3})+$/

export const positiveDecimal: Parse<string> = (value) => {
  // Rates such as 1.085 are everyday, and a fraction has no need of a last zero.
  if (GROUPED.test(value) && !/^\d+\.\d\d[1-9]$/.test(value)) {
    invalid('may have a separator of thousands. Leave it out, as in 16500, or write a fraction as in 16.5.')
  }
  if (/^\d*,\d+$/.test(value)) invalid('has a comma. Write decimals with a point and no separators, as in 0.01.')
  if (!/^(\d+|\d*\.\d+)$/.test(value)) invalid('must be a plain decimal, such as 0.01.')
  if (!/[1-9]/.test(value)) invalid('must be above zero.')
  return value.startsWith('.') ? `0${value}` : value
}

/** A decimal from 0 up to, but not including, 100. */
export const percent: Parse<string> = (value) => {
  if (/^\d*,\d+$/.test(value)) invalid('has a comma. Write decimals with a point, as in 0.5.')
  if (!/^(\d{1,2}|\d{0,2}\.\d{1,18})$/.test(value))
    invalid('must be a number of percent below 100, such as 0.5, with no % sign.')
  return value.startsWith('.') ? `0${value}` : value
}

export function minutes(max: number): Parse<number> {
  return (value) => {
    if (GROUPED.test(value)) {
      invalid('may have a separator of thousands. Leave it out, as in 1440, or write a fraction as in 1.5.')
    }
    if (!/^[\d.,]+$/.test(value)) invalid('must be a number of minutes with no unit, such as 60.')
    return Number(positiveDecimal(value)) <= max ? Number(value) : invalid(`must be at most ${max} minutes.`)
  }
}

export const minutesAsMs: Parse<number> = (value) => Math.ceil(minutes(30_000)(value) * 60_000)

export const account: Parse<AccountId> = (value) =>
  parseAccount(value) ?? invalid('must be an address: SS58 with a correct checksum, or 0x and 64 hex digits.')

/** An address, or an address and the block of its retirement, as in `5Grw…@1200`. */
export const earlierKey: Parse<{ key: AccountId; retiredAt?: number }> = (value) => {
  const [, address = '', block] = /^([^@]*)(?:@(.*))?$/s.exec(value) ?? []
  if (block !== undefined && !/^\d{1,9}$/.test(block.trim()))
    invalid('must have a block height, in digits, after its @.')
  return { key: account(address.trim()), retiredAt: block === undefined ? undefined : Number(block) }
}

export function url(...schemes: string[]): Parse<string> {
  const expectation = `must be a URL that starts with ${schemes.map((scheme) => `${scheme}://`).join(' or ')}.`
  return (value) => {
    if (!schemes.some((scheme) => value.startsWith(`${scheme}://`))) invalid(expectation)
    if (/\s/.test(value)) invalid('has a space in a URL.')
    if (!URL.canParse(value)) invalid('is not a valid URL. In a password, write # as %23, / as %2F and ? as %3F.')
    if (new URL(value).hostname.includes(';')) invalid('has a semicolon in its host’s name.')
    return value
  }
}

/** An address that paths are added to. It is given out, so it may hold no password. Comes without a closing slash. */
export const baseUrl: Parse<string> = (value) => {
  const { origin, pathname, username, password } = new URL(url('https', 'http')(value))
  if (username || password || /[?#]/.test(value)) invalid('must have no user, password, ? or #.')
  return origin + pathname.replace(/\/+$/, '')
}

export function orOff(parse: Parse<string>): Parse<string> {
  return (value) => (value.toLowerCase() === 'off' ? 'off' : parse(value))
}

/** A list for which `none` is an answer, and differs from silence. */
export function orNone<T>(parse: Parse<T[]>): Parse<T[]> {
  return (value) => (value.toLowerCase() === 'none' ? [] : parse(value))
}

export function isValid(parse: Parse<unknown>, value: string): boolean {
  try {
    parse(value)
    return true
  } catch (error) {
    if (error instanceof InvalidValue) return false
    throw error
  }
}

/** A key or a URL may hold a semicolon, so one counts as a separator only where that explains the item. */
function checkSeparators(item: string, parse: Parse<unknown>): void {
  const pieces = item.split(/[;|\s]+/).filter(Boolean)
  const areItems = pieces.length > 1 && pieces.every((piece) => isValid(parse, piece))
  if (!areItems && !(item.includes(';') && !isValid(parse, item))) return
  const separator = item.includes(';') ? 'a semicolon' : item.includes('|') ? 'a |' : 'a space'
  invalid(`has ${separator} where a list takes a comma. Put commas between the items, and nothing after the last.`)
}

export function listOf<T>(parse: Parse<T>): Parse<T[]> {
  return (value) => {
    const items = value.split(',').flatMap((item) => item.trim() || [])
    if (items.length === 0) invalid('has commas and nothing between them.')
    for (const item of items) checkSeparators(item, parse)
    const parsed = items.map((item, index) => {
      try {
        return parse(item)
      } catch (error) {
        if (!(error instanceof InvalidValue) || items.length === 1) throw error
        return invalid(`(item ${index + 1}) ${error.message}`)
      }
    })
    return [...new Set(parsed)]
  }
}

/** A value for each of some tokens, by name, and perhaps one with no name. */
export interface ByToken<T> {
  bare?: T
  named: Map<string, T>
}

/** A list such as `100,USDT:5`. Unless `bare` is true, every item has a name. */
export function byToken<T>(parse: Parse<T>, example: string, { bare = true } = {}): Parse<ByToken<T>> {
  const item: Parse<[string | undefined, T]> = (text) => {
    const [, name, value = ''] =
      /^(?:([\w.-]{1,16})\s*:)?\s*([^:]*)$/.exec(text) ?? invalid(`must look like ${example}.`)
    return name === undefined && !bare
      ? invalid(`must name a token in each item, as in ${example}.`)
      : [name, parse(value)]
  }
  return (value) => {
    const items = listOf(item)(value)
    const named = new Map(items)
    // Neither `1,000` nor `USDT:1,000` may be read as 1.
    if (named.size < items.length || items.slice(1).some(([name]) => name === undefined))
      invalid(
        `must have one value a token, the one with no name first, and no separators in numbers, as in ${example}.`,
      )
    const unnamed = named.get(undefined)
    named.delete(undefined)
    return { bare: unnamed, named: named as Map<string, T> }
  }
}

/** A list such as `DOT/USD:4.20,DOT/EUR:3.90`. The names come out in capitals. */
export const rates: Parse<RateSettings['fixed']> = (value) => {
  if (/:\s*[\d.]+,\d[\d.]*\s*([,;]|$)/.test(value)) {
    invalid('has a comma in a number. Write decimals with a point and no separators, as in DOT/USD:4.20.')
  }
  const listed = listOf((item) => {
    const [, base = '', quote = '', rate = ''] =
      /^([\w.-]{1,16})\s*\/\s*([\w.-]{1,16})\s*:\s*(.{1,60})$/.exec(item.toUpperCase()) ??
      invalid('must look like DOT/USD:4.20, with a point in each number and a comma between rates.')
    return base === quote ? invalid('has one name on both sides.') : { base, quote, rate: positiveDecimal(rate) }
  })(value)
  const pairs = new Set(listed.map(({ base, quote }) => [base, quote].sort().join('/')))
  return pairs.size === listed.length ? listed : invalid('gives one pair two rates. Keep one of them.')
}

export const starknetAddress: Parse<Felt> = (value) =>
  parseStarknetAddress(value) ?? invalid('must have a Starknet address: 0x and about 64 hex digits.')

/** Each is searched for in every block. */
const MOST_STARKNET_TOKENS = 16

/** A list such as `USDC:0x0330…:6`. The names come out in capitals. */
export const starknetTokens: Parse<StarknetSettings['tokens']> = (value) => {
  const listed = listOf((item) => {
    const [, name = '', contract = '', decimals = ''] =
      /^([\w.]{1,16})\s*:\s*(\w+)\s*:\s*(\d{1,2})$/.exec(item) ??
      invalid('must look like SYMBOL:CONTRACT:DECIMALS, with a comma between tokens.')
    if (Number(decimals) > 38) invalid('has a token with more than 38 decimals.')
    return { name: name.toUpperCase(), contract: starknetAddress(contract), decimals: Number(decimals) }
  })(value)
  if (listed.length > MOST_STARKNET_TOKENS) invalid(`may have at most ${MOST_STARKNET_TOKENS} tokens.`)
  for (const part of ['name', 'contract'] as const) {
    if (new Set(listed.map((each) => each[part])).size < listed.length) invalid(`has two tokens with one ${part}.`)
  }
  return listed
}

export const mnemonic: Parse<string> = (value) => {
  const words = value.split(/\s+/).join(' ')
  return mnemonicValidate(words) ? words : invalid('is not a valid mnemonic: a word is misspelt, missing or misplaced.')
}

/** The keyring would pad any short text into a key, so a mistyped one must be caught here. */
export const suri: Parse<string> = (value) => {
  const [, phrase = '', derivation = ''] = /^([^/]*)(.*)$/s.exec(value) ?? []
  const isSeed = /^0x[0-9a-f]{64}$/i.test(phrase)
  if (!isSeed && phrase !== '' && !/\s/.test(phrase)) {
    invalid('must be a mnemonic or a 0x seed of 64 hex digits, which a //derivation may follow. An address is no key.')
  }
  const whole = (isSeed || phrase === '' ? phrase : mnemonic(phrase.trim())) + derivation
  try {
    if (phrase === '' && !derivation.startsWith('//')) throw new Error('no phrase')
    keyExtractSuri(phrase === '' ? `phrase${derivation}` : whole)
  } catch {
    invalid('has a malformed derivation. Write it as //hard/soft///password.')
  }
  return whole
}

/** A certificate or key. On one line, `\n` stands for a line break. */
export const pem: Parse<string> = (value) => value.replaceAll('\\n', '\n')

export const fileContents: Parse<string> = (path) => {
  try {
    return readFileSync(path, 'utf8')
  } catch (error) {
    return invalid(`names a file that cannot be read (${(error as NodeJS.ErrnoException).code}).`)
  }
}
