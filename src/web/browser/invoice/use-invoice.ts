import { useMemo, useState } from 'preact/hooks'
import type { InvoiceData } from '../../invoice/data'
import { type Asking, requestJson } from '../http'
import { sleep, useTask } from '../use-polled'

const BUSY_MS = 2000
const QUIET_MS = 10_000

/** The page's own path, which the server has checked. */
const PATH = `/i/${location.pathname.split('/').at(-1)}`

/** Each of these also brings the page up to date. */
export interface InvoiceApi {
  read(): Promise<InvoiceData>
  nameRefundAddress(address: string): Promise<InvoiceData>
  /** That account becomes the refund address once a payment from it is final. */
  nameWallet(address: string): Promise<InvoiceData>
  nameStarknetAddress(address: string): Promise<InvoiceData>
}

export interface Live {
  invoice: InvoiceData
  /** By the server's clock, and going down every second. */
  msLeft: number
  /** Set while the last look failed. */
  error?: Error
  api: InvoiceApi
}

const isBusy = ({ status, payments, returns }: InvoiceData): boolean =>
  status === 'New' || payments.some(({ final }) => !final) || returns.some(({ state }) => state === 'owed')

export function useInvoice(first: InvoiceData): Live {
  const [{ invoice, at }, setSeen] = useState(() => ({ invoice: first, at: Date.now() }))
  const [error, setError] = useState<Error>()
  const [now, setNow] = useState(at)

  const api = useMemo<InvoiceApi>(() => {
    let [asked, shown] = [0, 0]
    async function ask(path: string, asking?: Asking): Promise<InvoiceData> {
      const number = ++asked
      const invoice = await requestJson<InvoiceData>(PATH + path, asking)
      // A slow answer must not undo a later one.
      if (number > shown) setSeen({ invoice, at: Date.now() })
      shown = Math.max(shown, number)
      setError(undefined)
      return invoice
    }
    return {
      read: () => ask('/status'),
      nameRefundAddress: (address) => ask('/refund-address', { method: 'POST', body: { address } }),
      nameWallet: (address) => ask('/wallet', { method: 'POST', body: { address } }),
      nameStarknetAddress: (address) => ask('/starknet-refund-address', { method: 'POST', body: { address } }),
    }
  }, [])

  const everyMs = isBusy(invoice) ? BUSY_MS : QUIET_MS
  useTask(String(everyMs), async (signal) => {
    // A buyer who comes back from their wallet's app sees the payment at once.
    const look = (): unknown => document.hidden || api.read().catch(setError)
    document.addEventListener('visibilitychange', look, { signal })
    for (await sleep(everyMs, signal); !signal.aborted; await sleep(everyMs, signal)) await look()
  })

  useTask(invoice.status, async (signal) => {
    while (invoice.status === 'New' && !signal.aborted) {
      await sleep(1000, signal)
      setNow(Date.now())
    }
  })

  return { invoice, msLeft: invoice.expiresAt - invoice.now - Math.max(0, now - at), error, api }
}
