import type { Chain } from '../../chain/chain'
import { ArchiveFault } from '../../chain/sqd/answers'
import type { SellerChainSettings } from '../../config/settings'
import type { ArchiveBlock } from '../../indexer/sdk/archive-client'
import { dataRequest } from '../../indexer/sdk/processor'
import { type Archive, chooseArchive } from '../../indexer/source/archive-choice'
import { type ArchiveReader, createArchiveReader, USUAL_LAG } from '../../indexer/source/archive-reader'
import { messageOf } from '../../support/errors'
import { type Finding, ok, warn } from '../../support/finding'
import { silentLog } from '../../support/log'
import { scrub } from '../../support/scrub'

export const TIMEOUT_MS = 20_000
const BACKOFF_MS = 250
const SAMPLE_BLOCKS = 10

/**
 * Asks the Portal or the gateway that `run` would use for the first blocks that a new database needs, and compares them
 * with `chain`, if a node answers. RPC alone is enough, so one that fails is only a warning.
 */
export async function checkArchive(
  seller: SellerChainSettings,
  chain: Chain | undefined,
  timeoutMs = TIMEOUT_MS,
): Promise<Finding[]> {
  const checking = new AbortController()
  const { signal } = checking
  const timer = setTimeout(() => checking.abort(), timeoutMs)
  try {
    const archive = await chooseArchive({ seller, distance: Infinity, signal, log: silentLog })
    if (!archive) return [ok('gateway', 'None is set; blocks come over RPC.')]

    const check = archive.name.toLowerCase()
    const { host } = new URL(archive.url)
    const finding = await query(archive, seller.startBlock, chain, signal).then(
      (result) => ok(check, `${host} ${result}.`),
      (error: unknown) => {
        const otherwise = signal.aborted
          ? `does not answer in ${timeoutMs / 1000} s`
          : `could not be compared with the node (${messageOf(error)})`
        const fault = error instanceof ArchiveFault ? error.message : otherwise
        const fix = `Check ${archive.setting}, or set it to off. Until then, catching up uses RPC and is slower.`
        return warn(check, scrub(`${host} ${fault}.`), fix)
      },
    )
    return archive.name === 'Portal' ? [finding, ok('gateway', 'None is used; the Portal takes its place.')] : [finding]
  } finally {
    clearTimeout(timer)
    checking.abort()
  }
}

export const readerOf = (archive: Archive, chain: Chain | undefined, signal: AbortSignal): ArchiveReader =>
  createArchiveReader({
    archive,
    request: dataRequest(),
    hashAt: chain && (async (height) => (await chain.blockAt(height)).hash),
    backoffMs: (failures) => BACKOFF_MS * failures,
    signal,
  })

/** What was found, to follow the archive's name in a sentence. */
async function query(archive: Archive, start: number, chain: Chain | undefined, signal: AbortSignal): Promise<string> {
  const reader = readerOf(archive, chain, signal)
  const height = await reader.height()
  const finalized = (await chain?.finalized())?.height ?? height
  const top = Math.min(height, finalized)
  const from = Math.min(start, top)

  let last: ArchiveBlock | undefined
  for await (const blocks of reader.blocks(from, Math.min(from + SAMPLE_BLOCKS - 1, top))) last = blocks.at(-1)
  if (!last) throw new ArchiveFault(`has no block ${from}`)
  if (finalized - height > USUAL_LAG) {
    throw new ArchiveFault(`lags: it ends at block ${height}, and the chain at ${finalized}`)
  }
  const compared = chain ? `its block ${last.header.number} is the node’s` : 'there is no node to compare it with'
  return `has reached block ${height} and answers a query; ${compared}`
}
