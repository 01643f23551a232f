// What is particular to paying an invoice through a wallet. The steps of every payment are in ../wallet/pay.ts.
import type { InvoiceData, PayMethod, PayTo } from '../../invoice/data'
import { formatMoney, parseAmount } from '../format'
import { HttpError } from '../http'
import { type Attempt, createAttempts } from '../wallet/attempt'
import { type Bill, loaded, type Payee } from '../wallet/pay'
import type { Payer } from '../wallet/wallets'
import type { InvoiceApi } from './use-invoice'

export interface InvoiceAttempt extends Attempt {
  to: string
  assetId?: number
  /** The least that the address holds of the token once this has arrived, until it is swept. */
  balanceAfter: string
}

export function billOf(server: InvoiceApi, method: PayMethod, payer: Payer): Bill<InvoiceAttempt> {
  const { token, assetId, decimals, received } = method
  const amount = parseAmount(method.amount, { name: token, decimal: decimals })!

  async function check(): Promise<PayTo> {
    const { payTo } = await server.read()
    const now = payTo?.methods.find((each) => each.token === token)
    if (!payTo || !now) throw new Error('The invoice should not be paid any more.')
    if (now.amount !== method.amount) throw new Error(`What is due has changed to ${formatMoney(now)}.`)
    return payTo
  }

  return {
    payer,
    // The server is told before anything is sent, so the page may be closed at any time after that.
    async check() {
      await server.nameWallet(payer.address).catch((error) => {
        // An account that cannot take a refund may still pay.
        if (!(error instanceof HttpError && error.status === 422)) throw error
      })
      return check()
    },
    async prepare(api) {
      const [{ transferOf }, payTo] = await Promise.all([loaded(import('./transfer')), check()])
      const balanceAfter = String(BigInt(received) + amount)
      const tx = await transferOf(api, payTo, method, amount, payer.address)
      return { tx, note: { summary: formatMoney(method), to: payTo.address, assetId, balanceAfter } }
    },
  }
}

export function payeeOf(server: InvoiceApi, { tag }: InvoiceData): Payee<InvoiceAttempt> {
  const hasArrived = async ({ hash }: InvoiceAttempt): Promise<boolean> =>
    (await server.read()).payments.some((payment) => payment.hash === hash)

  return {
    attempts: createAttempts(`invoice:${tag}`),
    hasArrived,
    async finalBlock(api) {
      const hash = await api.rpc.chain.getFinalizedHead()
      return { hash: hash.toHex(), height: (await api.rpc.chain.getHeader(hash)).number.toNumber() }
    },
    // The server may be behind the node. Money is at the address until the server has listed it, so one of them has it.
    async mayHaveArrived(attempt, api, block) {
      const { balanceAt } = await import('./transfer')
      const balance = await balanceAt(api, block.hash, attempt.to, attempt.assetId)
      return balance >= BigInt(attempt.balanceAfter) || hasArrived(attempt)
    },
  }
}
