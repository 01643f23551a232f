// Keeps reading Starknet. Whatever goes wrong there is logged, and stops nothing else.
import type { StarknetSettings } from '../config/settings'
import { followStarknet } from '../invoices/starknet/follow'
import type { InvoiceStore } from '../invoices/store'
import { readStarknetTill } from '../invoices/store/till'
import { connectStarknet, type StarknetSource } from '../starknet'
import type { Logger } from '../support/log'
import { startLoop } from '../support/loop'
import { createRetryWarning } from './steps'

/** The pause between two readings while an invoice can be paid there, or waits for L1, and the pause otherwise. */
const BUSY_MS = 2000
const IDLE_MS = 30_000

const AWAITED = `SELECT FROM invoices.invoice WHERE status IN ('New', 'Processing') AND terms ? 'starknet' LIMIT 1`

/** With too few decimals an invoice would ask for next to nothing, and be settled by it. */
async function assertDecimals(source: StarknetSource, { tokens }: StarknetSettings): Promise<void> {
  for (const { name, contract, decimals } of tokens) {
    const found = await source.decimalsOf(contract)
    if (typeof found === 'number' && found !== decimals) {
      throw new Error(`${name} has ${found} decimals there, not ${decimals}. Correct STARKNET_TOKENS`)
    }
  }
}

export function startStarknet(settings: StarknetSettings, store: InvoiceStore, log: Logger): { stop(): Promise<void> } {
  const warning = createRetryWarning(log, 'Starknet could not be read.')
  let source: StarknetSource | undefined
  let restsUntil = 0
  let isChecked = false
  let isStopped = false

  const isDue = async (): Promise<boolean> =>
    performance.now() >= restsUntil || (await store.db.query<unknown[]>(AWAITED)).length > 0

  async function readOn(): Promise<void> {
    if (!(await isDue())) return
    const chainId = source ? undefined : (await readStarknetTill(store.db))?.chainId
    if (isStopped) return
    source ??= connectStarknet({ settings, log, chainId })
    if (!isChecked) await assertDecimals(source, settings)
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
