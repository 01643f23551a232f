// A backup is gzipped JSON Lines: a header, then each table followed by its rows, then an end. Gzip's checksum covers all of it.
import { randomBytes } from 'node:crypto'
import { createReadStream, existsSync } from 'node:fs'
import { open, rename, rm, writeFile } from 'node:fs/promises'
import { dirname } from 'node:path'
import { pipeline } from 'node:stream/promises'
import { createGunzip, createGzip } from 'node:zlib'
import { z } from 'zod'
import { FatalError, messageOf } from '../../../support/errors'

export const FORMAT = 'seller-squid invoice store'

const HEADER = z.object({
  format: z.literal(FORMAT),
  /** How many migrations the store had had. */
  version: z.int().positive(),
  genesisHash: z.string(),
  madeAt: z.iso.datetime(),
  /** The store's id. */
  store: z.string().optional(),
  /** Changes whenever decisions are discarded. */
  branch: z.string().default(''),
  /** It holds the end of the log of decisions, and no other table. */
  logOnly: z.literal(true).optional(),
})
const TABLE = z.object({ table: z.string(), columns: z.array(z.string()) })
/** Each value in Postgres's text form. */
const ROW = z.array(z.string().nullable())
const END = z.object({ rows: z.int(), sequences: z.record(z.string(), z.string().regex(/^-?\d+$/)) })
const ENTRY = z.union([ROW, TABLE, END])

export type Header = z.infer<typeof HEADER>
export type Row = z.infer<typeof ROW>
export type Entry = z.infer<typeof ENTRY>

/** Far more than any row. It keeps a file that is no backup from filling the memory. */
const LONGEST_LINE = 2 ** 27

const isFileError = (error: unknown): boolean => 'syscall' in Object(error)

/** Makes a rename in it survive a power cut. Not every system can open a folder. */
async function syncFolder(folder: string): Promise<void> {
  const handle = await open(folder).catch(() => undefined)
  await handle?.sync().catch(() => undefined)
  await handle?.close()
}

/** Writes a file that only its owner can read. It gets its name once all of it is on the disk. */
export async function writeBackupFile(
  file: string,
  batches: AsyncIterable<(Header | Entry)[]>,
  { replace, signal }: { replace: boolean; signal?: AbortSignal },
): Promise<void> {
  const requireNew = (): void => {
    if (!replace && existsSync(file))
      throw new FatalError(`${file} exists, and a backup replaces no file. Give a new name.`)
  }
  async function* text(): AsyncGenerator<string> {
    for await (const entries of batches) yield entries.map((entry) => `${JSON.stringify(entry)}\n`).join('')
  }
  const partial = `${file}.${randomBytes(4).toString('hex')}.partial`
  requireNew()
  try {
    const output = await open(partial, 'wx', 0o600)
    await pipeline(text, createGzip(), (zipped) => writeFile(output, zipped), { signal })
      .then(() => output.sync())
      .finally(() => output.close())
    requireNew()
    await rename(partial, file)
    await syncFolder(dirname(file))
  } catch (error) {
    await rm(partial, { force: true }).catch(() => undefined)
    throw isFileError(error) ? new FatalError(`Cannot write ${file}: ${messageOf(error)}`) : error
  }
}

async function* linesOf(file: string): AsyncGenerator<string> {
  const text = createGunzip().setEncoding('utf8')
  // Its failure shows in the reading of `text`.
  pipeline(createReadStream(file), text).catch(() => undefined)
  let rest = ''
  for await (const chunk of text as AsyncIterable<string>) {
    const [first, ...others] = chunk.split('\n')
    const lines = [rest + first, ...others]
    rest = lines.pop() ?? ''
    if (rest.length > LONGEST_LINE) throw new Error('a line has no end')
    yield* lines
  }
  if (rest !== '') throw new Error('a line has no end')
}

/** The header, and then the entries. Unless it ends without throwing, nothing that it has given can be trusted. */
export async function* readBackupFile(file: string): AsyncGenerator<Header | Entry> {
  let header: Header | undefined
  let [rows, hasEnded] = [0, false]
  try {
    for await (const line of linesOf(file)) {
      if (hasEnded) throw new Error('something follows its end')
      const entry = header ? ENTRY.parse(JSON.parse(line)) : (header = HEADER.parse(JSON.parse(line)))
      if (Array.isArray(entry)) rows++
      else hasEnded = 'rows' in entry && entry.rows === rows
      yield entry
    }
    if (!hasEnded) throw new Error('it has no end')
  } catch (error) {
    if (isFileError(error)) throw new FatalError(`Cannot read ${file}: ${messageOf(error)}`)
    // A parser's own message would quote the file, which holds secrets.
    const fault = header ? 'is cut short or damaged' : 'is no backup of an invoice store, or is damaged'
    throw new FatalError(`${file} ${fault}. Nothing was changed.`)
  }
}

/** Says nothing of the rest of the file. */
export async function readHeader(file: string): Promise<Header> {
  const entries = readBackupFile(file)
  const { value } = await entries.next()
  await entries.return(undefined)
  return value as Header
}

/** Reads a backup to its end, and throws unless it is whole. */
export async function checkBackupFile(file: string): Promise<Header> {
  let header: Header | undefined
  for await (const entry of readBackupFile(file)) header ??= entry as Header
  return header as Header
}
