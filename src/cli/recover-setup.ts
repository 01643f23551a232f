// What `recover` works with. None of it comes from an index, and the store may be missing.
import { readFileSync } from 'node:fs'
import { readAsset, readAssetMetadata } from '../chain/assets'
import { timedBlockAt } from '../chain/block-time'
import { type Chain, type ChainState, timed } from '../chain/chain'
import { readProperties } from '../chain/properties'
import type { Settings } from '../config/settings'
import { TABLE } from '../config/table'
import { suri } from '../config/values'
import type { Range } from '../invoices/recover'
import type { InvoiceStore } from '../invoices/store'
import { readTill } from '../invoices/store/till'
import type { Context } from '../service/context'
import { GENERIC_PREFIX } from '../support/account'
import { FatalError, messageOf, UsageError } from '../support/errors'
import type { Period } from '../support/period'
import { showing, type Shown } from '../support/show'

/** Addresses follow the clock of whichever server made the invoice, which may have been off by this much. */
const CLOCK_SLACK_MS = 10 * 60_000

/** A key is never an argument, which other users and the shell's history would see. */
export function readKey({ config }: Context, file: string | undefined): string {
  if (file === undefined) return config.keys().payerSuri
  let text: string
  try {
    text = readFileSync(file, 'utf8')
  } catch (error) {
    // Its name is not repeated: it may be the key itself.
    throw new UsageError(`--key-file must name a file that holds the key (${(error as NodeJS.ErrnoException).code}).`)
  }
  try {
    return suri(text.trim() || 'none')
  } catch (error) {
    throw new UsageError(`The text in --key-file ${messageOf(error)}`)
  }
}

export function readPerSecond(text: string | undefined, { invoices }: Settings): number {
  const row = TABLE.INVOICES_PER_SECOND
  try {
    return text === undefined ? (invoices?.perSecond ?? row.parse(row.default)) : row.parse(text)
  } catch (error) {
    throw new UsageError(`--per-second ${messageOf(error)}`)
  }
}

/** A store that cannot be reached, or is not in this folder, is not a lost one: it may have money as owed. */
export async function openStore(context: Context): Promise<InvoiceStore> {
  try {
    const store = await context.invoices()
    if (await readTill(store.db)) return store
    throw new Error('This invoice store has never been in use. Check INVOICES_DB and DATA_DIR.')
  } catch (error) {
    throw new FatalError(`${messageOf(error)}\nIf it is lost for good, add --ignore-store.`)
  }
}

export async function readTimes(
  { from, before }: Period,
  { seller }: Settings,
  chain: Chain,
  state: ChainState,
): Promise<Pick<Range, 'from' | 'before'>> {
  const head = await timed(state)
  const latest = Math.max(Date.now(), head.time) + CLOCK_SLACK_MS
  const end = Math.min(before?.getTime() ?? latest, latest)
  // The genesis block has no time.
  const start = from
    ? undefined
    : await timedBlockAt(chain, Math.min(Math.max(1, seller.startBlock), head.height), head)
  if (!from && !start?.time) {
    throw new FatalError(
      'The node does not know the time of SELLER_START_BLOCK. Give --from, a day before the first invoice.',
    )
  }
  const begin = Math.max(0, from?.getTime() ?? (start?.time ?? 0) - CLOCK_SLACK_MS)
  if (begin >= end) throw new UsageError('No invoice can have been made in that time. Check --from and --to.')
  return { from: begin, before: end }
}

/** The chain's own token, and the assets of the settings that it has. */
export async function readTokens(
  { seller }: Settings,
  chain: Chain,
  state: ChainState,
): Promise<{ show: Shown; assetIds: number[] }> {
  const own = await readProperties(chain.rpc)
  const native = { name: own.name ?? seller.token, decimals: own.decimals ?? seller.tokenDecimals }
  if (native.name === undefined || native.decimals === undefined) {
    throw new FatalError('The seller chain does not name its token. Set SELLER_TOKEN and SELLER_TOKEN_DECIMALS.')
  }
  const assets = []
  for (const { name, assetId } of [...(seller.assets ?? []), ...(seller.formerAssets ?? [])]) {
    if (!(await readAsset(state, assetId))) continue
    assets.push({ name, assetId, decimals: (await readAssetMetadata(state, assetId)).decimals })
  }
  const ss58Prefix = seller.ss58Prefix ?? own.ss58Prefix ?? GENERIC_PREFIX
  const tokens = [{ name: native.name, decimals: native.decimals }, ...assets]
  return { show: showing({ tokens, ss58Prefix }), assetIds: assets.map(({ assetId }) => assetId) }
}
