import { type Chain, createChain } from '../chain/chain'
import { connectRpc } from '../chain/rpc-pool'
import { createSigner } from '../chain/signer'
import type { Settings } from '../config/settings'
import type { Till } from '../invoices/invoice'
import {
  findAddresses,
  type FoundAddress,
  moveMoney,
  type Range,
  storedOutside,
  survey,
  type Transfer,
} from '../invoices/recover'
import { findingJson, findingTable, total, transferJson, transferLine } from '../invoices/recover/report'
import { readTill } from '../invoices/store/till'
import type { Context } from '../service/context'
import type { AccountId } from '../support/account'
import { FatalError, messageOf, UsageError } from '../support/errors'
import { parsePeriod } from '../support/period'
import { iso } from '../support/show'
import { jsonLine } from '../support/terminal'
import { confirm } from './confirm'
import { openStore, readKey, readPerSecond, readTimes, readTokens } from './recover-setup'

interface Options {
  from?: string
  to?: string
  perSecond?: string
  keyFile?: string
  move?: true
  ignoreStore?: true
  yes?: true
  json?: true
}

const PROGRESS_MS = 5000

const note = (line: string): void => void process.stderr.write(`${line}\n`)
const count = (value: number): string => Math.round(value).toLocaleString('en')

function search(
  chain: Chain,
  range: Range,
  options: { assetIds: number[]; alsoTry?: FoundAddress[]; signal: AbortSignal },
): Promise<FoundAddress[]> {
  let [notedAt, hashingSince] = [Date.now(), Date.now()]
  function progress(line: string, isLast = false): void {
    if (!isLast && Date.now() < notedAt + PROGRESS_MS) return
    notedAt = Date.now()
    note(line)
  }
  return findAddresses(chain, range, {
    ...options,
    onRead(holders) {
      hashingSince = Date.now()
      progress(`Read ${count(holders)} of the chain’s accounts…`)
    },
    onTried(tried, all) {
      const perSecond = (1000 * tried) / Math.max(1, Date.now() - hashingSince)
      const left = tried < all ? `; ${count((all - tried) / perSecond)} s to go…` : '.'
      progress(`Tried ${count(tried)} of ${count(all)} addresses, ${count(perSecond)} a second${left}`, tried === all)
    },
  })
}

/** What the operator should know before money moves. */
function caution(key: AccountId, till: Till | undefined, { seller }: Settings): void {
  if (!till) note('No store says whose this money is. Some may be of open invoices, or owed to buyers.')
  if (seller.previousPayers.includes(key) && seller.retiredAt?.[key] === undefined) {
    note('This key is not listed as retired, so the processor stops sending for a while after it has signed.')
  }
}

async function recover(context: Context, options: Options): Promise<number> {
  const { log, print, shutdown, signal } = context
  const settings = context.settings()
  const [period, perSecond] = [parsePeriod(options), readPerSecond(options.perSecond, settings)]
  const signer = await createSigner(readKey(context, options.keyFile))
  const store = settings.invoices && !options.ignoreStore ? await openStore(context) : undefined
  const till = store && (await readTill(store.db))

  const { rpcUrls: urls, rpcRate: rate, treasury } = settings.seller
  const rpc = connectRpc({ urls, rate, log, genesisHash: till?.genesisHash })
  shutdown.add(() => rpc.close())
  const chain = createChain(rpc)
  const start = await chain.stateAt(await chain.finalized())
  const { show, assetIds } = await readTokens(settings, chain, start)
  const range = { key: signer.account, perSecond, ...(await readTimes(period, settings, chain, start)) }
  note(`Looking for invoices that ${show.account(range.key)} made from ${iso(range.from)} to ${iso(range.before)}.`)

  const alsoTry = store && (await storedOutside(store, range, period))
  const found = await search(chain, range, { assetIds, alsoTry, signal })
  const terms = { assetIds, store, to: settings.payout?.address ?? treasury }
  const findings = await survey(await chain.stateAt(await chain.finalized()), found, terms)
  const tell = options.json ? note : print
  const isMovable = findings.some(({ planck }) => planck > 0n)
  if (findings.length === 0) tell('None of these addresses holds anything.')
  else {
    for (const line of findingTable(findings, show)) tell(line)
    tell(`To move to ${show.account(terms.to)}: ${total(findings, show)}.`)
  }
  if (isMovable) caution(range.key, till, settings)
  if (isMovable && !options.move) note('Nothing was moved. Add --move to do that.')

  const transfers: Transfer[] = []
  if (isMovable && options.move) {
    if (!options.yes) await confirm('move it', signal)
    const onTransfer = (transfer: Transfer): void => {
      transfers.push(transfer)
      tell(transferLine(transfer, show))
    }
    // An address that was not shown with something to move is left alone.
    const shown = new Set(findings.filter(({ planck }) => planck > 0n).map(({ address }) => address))
    const agreed = found.filter(({ address }) => shown.has(address))
    await moveMoney({ ...terms, chain, signer, found: agreed, stallMs: settings.stallMs, signal, log, onTransfer })
    const moved = transfers.filter(({ failure }) => !failure)
    tell(`In all, moved ${total(moved, show)} to ${show.account(terms.to)}.`)
  }
  if (options.json) {
    const about = { key: show.account(range.key), from: iso(range.from), before: iso(range.before) }
    const lists = {
      found: findings.map((each) => findingJson(each, show)),
      transfers: transfers.map((each) => transferJson(each, show)),
    }
    print(jsonLine({ ...about, to: show.account(terms.to), ...lists }))
  }
  const lastTries = new Map(transfers.map((each) => [`${each.address} ${each.assetId}`, each]))
  return [...lastTries.values()].some(({ failure }) => failure) ? 1 : 0
}

export function run(context: Context, _args: string[], options: Options): Promise<number> {
  return recover(context, options).catch((error: unknown) => {
    if (error instanceof UsageError || error instanceof FatalError || context.signal.aborted) throw error
    throw new FatalError(`Cannot go on: ${messageOf(error)}`)
  })
}
