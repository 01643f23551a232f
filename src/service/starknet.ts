// Keeps reading Starknet. Whatever goes wrong there is logged, and stops nothing else.
import type { StarknetNodes, StarknetSettings } from '../config/settings'
import { followStarknet } from '../invoices/starknet/follow'
import { fixedChain } from '../invoices/starknet/networks'
import { isAwaited, outstanding } from '../invoices/starknet/watched'
import type { InvoiceStore } from '../invoices/store'
import { readStarknetTill } from '../invoices/store/till'
import { connectStarknet, type StarknetSource } from '../starknet'
import { isOtherToken } from '../starknet/symbol'
import type { Logger } from '../support/log'
import { startLoop } from '../support/loop'
import { createRetryWarning } from './steps'

/** The pause between two readings while an invoice can be paid there, or waits for L1, and the pause otherwise. */
const BUSY_MS = 2000
const IDLE_MS = 30_000

/** With too few decimals, or a cheaper token's contract, an invoice would ask for next to nothing, and be settled by it. */
async function assertTokens(source: StarknetSource, { tokens }: StarknetSettings): Promise<void> {
  for (const { name, contract, decimals } of tokens) {
    const found = await source.decimalsOf(contract)
    if (typeof found === 'number' && found !== decimals) {
      throw new Error(`${name} has ${found} decimals there, not ${decimals}. Correct STARKNET_TOKENS`)
    }
    const symbol = found === decimals ? await source.symbolOf(contract) : undefined
    if (isOtherToken(name, symbol))
      throw new Error(`The contract of ${name} is that of ${symbol}. Correct STARKNET_TOKENS`)
  }
}

/** With nodes alone, Starknet is turned off, and is read only while something that was offered can be paid. */
export function startStarknet(
  given: StarknetSettings | StarknetNodes,
  store: InvoiceStore,
  log: Logger,
): { stop(): Promise<void> } {
  const settings = 'address' in given ? given : undefined
  const warning = createRetryWarning(log, 'Starknet could not be read.')
  let source: StarknetSource | undefined
  let restsUntil = 0
  let isChecked = false
  let isStopped = false

  async function isDue(): Promise<boolean> {
    if (await isAwaited(store.db)) return true
    if (performance.now() < restsUntil) return false
    if (settings) return true
    const till = await readStarknetTill(store.db)
    if (till && (await outstanding(store.db, till)).length > 0) return true
    restsUntil = performance.now() + IDLE_MS
    return false
  }

  async function readOn(): Promise<void> {
    if (!(await isDue())) return
    const chainId = source ? undefined : fixedChain((await readStarknetTill(store.db))?.chainId)
    if (isStopped) return
    source ??= connectStarknet({ settings: given, log, chainId })
    if (settings && !isChecked) await assertTokens(source, settings)
    isChecked = true
    const hasMore = await followStarknet({ source, store, settings, log })
    warning.succeeded()
    restsUntil = hasMore ? 0 : performance.now() + IDLE_MS
    if (hasMore) loop.wake()
  }

  const loop = startLoop(() => readOn().catch((error: unknown) => void (isStopped || warning.failed(error))), BUSY_MS)
  return {
    async stop() {
      isStopped = true
      source?.close()
      await loop.stop()
    },
  }
}
