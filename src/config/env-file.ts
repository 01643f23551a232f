// dotenv would cut a key at its `#`, skip a line it cannot read and let the last of two values win, all in silence.
// With keys and prices at stake, whatever two tools would read differently is reported instead.
import { decode } from 'whatwg-encoding'

export interface EnvEntry {
  /** Undefined when the value could not be read, which `problems` then explains. */
  value: string | undefined
  line: number
}

export interface EnvFile {
  entries: Map<string, EnvEntry>
  /** They name lines and settings, never values. */
  problems: string[]
}

type Reading = { value: string } | { problem: string }

const ASSIGNMENT = /^(?:export\s+)?([A-Za-z_][\w.-]*)\s*=(.*)$/s
const QUOTED = /^(["'`])((?:(?!\1).)*)\1\s*(?:#[^\n]*)?$/s

/** What says whether a `#` after a space may be part of a setting's value. */
export interface Expected {
  isSecret: boolean
  accepts(value: string): boolean
}

/** A byte-order mark, as Notepad and PowerShell write it, overrules UTF-8. */
const textOf = (bytes: Buffer): string => decode(bytes, 'UTF-8')

export function parseEnvFile(bytes: Buffer, expectedOf: (name: string) => Expected): EnvFile {
  const file: EnvFile = { entries: new Map(), problems: [] }
  const contents = textOf(bytes)
  if (contents.includes('\0'))
    return { ...file, problems: ['holds zero bytes, as UTF-16 does. Save the file as UTF-8.'] }
  const lines = contents.split(/\r*\n|\r/)

  for (let index = 0; index < lines.length; index++) {
    const line = index + 1
    const text = lines[index]!.trim()
    if (text === '' || text.startsWith('#')) continue

    const [, name, rest = ''] = ASSIGNMENT.exec(text) ?? []
    if (!name) {
      file.problems.push(`line ${line} is not NAME=value. Mend it, or start it with # to make it a comment.`)
      continue
    }
    const continuation = continuationOf(rest.trim(), lines.slice(line))
    index += continuation.length
    const reading = readValue([rest, ...continuation].join('\n'), expectedOf(name))
    if ('problem' in reading) file.problems.push(`line ${line}: ${name} ${reading.problem}`)

    const value = 'value' in reading ? reading.value : undefined
    const earlier = file.entries.get(name)
    if (earlier && earlier.value !== value) {
      file.problems.push(`line ${line}: ${name} was already set on line ${earlier.line}. Keep one of them.`)
    }
    file.entries.set(name, { value, line })
  }
  return file
}

/** Only a certificate or a key may span lines: otherwise one missing quote would swallow the settings below it. */
function continuationOf(start: string, following: string[]): string[] {
  const [, quote] = /^(["'`])-----BEGIN[^"'`]*$/.exec(start) ?? []
  return quote ? following.slice(0, following.findIndex((line) => line.includes(quote)) + 1) : []
}

function readValue(raw: string, { isSecret, accepts }: Expected): Reading {
  const text = raw.trim()
  const [, quote, quoted] = QUOTED.exec(text) ?? []
  const [, bare = '', comment = ''] = /^(.*?)(?:\s+(#.*))?$/s.exec(raw) ?? []
  const value = quoted ?? bare.trim()

  if (value.includes('\uFFFD')) return { problem: 'holds bytes that are not UTF-8. Save the file as UTF-8.' }
  if (quote !== "'" && value.includes('${')) {
    return { problem: 'holds ${…}, which is not expanded. Write the value out, or put it in single quotes.' }
  }
  if (quoted !== undefined) return { value }
  if (/^["'`]/.test(text)) return { problem: 'opens a quote that does not close at the end of its value.' }
  if (/^[“”‘’„«]/.test(text)) return { problem: 'is in curly quotes. Use straight ones.' }
  const mayBeSecret = isSecret && value !== '' && comment !== '' && (value.includes('///') || /^#\S/.test(comment))
  // As in `Shop #1`. After a number or an address it can only be a comment.
  const mayBeText = (value === '' ? /^#\d/ : /^#(\S|\s*\d+$)/).test(comment.trim()) && accepts(text)
  if (value.includes('#') || mayBeSecret || mayBeText) {
    return { problem: 'holds a #, which may or may not start a comment. Put the value in single quotes.' }
  }
  return { value }
}

/** Writes one setting so that `parseEnvFile`, dotenv, Docker Compose and a shell all read it alike. */
export function formatEnvLine(name: string, value: string): string {
  if (/^[\w.,:/@+-]*$/.test(value)) return `${name}=${value}`
  return value.includes("'") ? `${name}="${value}"` : `${name}='${value}'`
}

/** A file's text with these values set, each on the line that has it or shows it as a comment, else at the end. */
export function withSettings(bytes: Buffer, values: Record<string, string | undefined>): string {
  let text = textOf(bytes)
  for (const [name, value] of Object.entries(values)) {
    if (value === undefined) continue
    const line = formatEnvLine(name, value)
    const places = [new RegExp(`^[ \\t]*(export\\s+)?${name}[ \\t]*=.*`, 'gm'), new RegExp(`^# ${name}=.*`, 'm')]
    const place = places.find((pattern) => text.search(pattern) >= 0)
    text = place ? text.replace(place, () => line) : `${text.replace(/(?<=.)$/, '\n')}${line}\n`
  }
  return text
}
