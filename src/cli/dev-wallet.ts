// Pays the sandbox's invoices, as a buyer's wallet would: with a plain transfer.
import { setTimeout as sleep } from 'node:timers/promises'
import { blake2AsHex } from '@polkadot/util-crypto'
import { payCall, readHolding } from '../chain/assets'
import { readAccount } from '../chain/balance'
import { createChain } from '../chain/chain'
import { connectRpc } from '../chain/rpc-pool'
import { createSigner } from '../chain/signer'
import { assessmentOf } from '../invoices/books'
import { floor, fraction, fromDecimal, times } from '../invoices/fraction'
import type { Invoice, InvoiceToken } from '../invoices/invoice'
import { amountDue, methodOf } from '../invoices/status'
import type { InvoiceStore } from '../invoices/store'
import { type AccountId, formatAccount, parseAccount } from '../support/account'
import { formatMoney } from '../support/amount'
import { FatalError, UsageError } from '../support/errors'
import { silentLog } from '../support/log'
import { isLoopback } from '../support/loopback'
import type { Amount, ShownToken } from '../support/token'
import type { Context } from './context'
import { SANDBOX_NODE } from './sandbox-folder'

export type DevPayment = Amount & InvoiceToken

export interface DevWallet {
  /** Resolves to the extrinsic's hash once the node has taken it. */
  pay(to: AccountId, payment: DevPayment): Promise<string>
}

/** Ten blocks at the slowest that the sandbox makes them. */
const GIVE_UP_MS = 600_000
const POLL_MS = 100

/** Refuses any chain but the sandbox's. */
export async function openDevWallet(
  url: string | undefined,
  suri: string,
  { shutdown }: Pick<Context, 'shutdown'>,
): Promise<DevWallet> {
  const noSandbox = new UsageError(
    'No sandbox is running. Start `seller-squid sandbox`: only its invoices can be paid so.',
  )
  if (!url || !isLoopback(new URL(url))) throw noSandbox
  const rpc = connectRpc({ urls: [url], log: silentLog })
  shutdown.add(rpc.close)
  // A port on this machine may well lead to a real chain.
  if ((await rpc.call('system_name').catch(() => undefined)) !== SANDBOX_NODE) throw noSandbox
  const [chain, signer] = [createChain(rpc), await createSigner(suri)]

  return {
    async pay(to, payment) {
      const { planck, assetId, minimum } = payment
      const state = await chain.stateAt(await chain.finalized())
      const balanceOf = async (who: AccountId): Promise<bigint> =>
        assetId === undefined
          ? (await readAccount(state, who)).free
          : ((await readHolding(state, assetId, who))?.balance ?? 0n)
      const has = await balanceOf(signer.account)
      // The margin is for the fee, and for what the account must keep.
      if (planck + 10n * minimum > has) throw new UsageError(`${suri} has only ${formatMoney(has, payment)}. Pay less.`)
      if (planck + (await balanceOf(to)) < minimum) {
        throw new UsageError(`The chain lets an address hold no less than ${formatMoney(minimum, payment)}. Pay more.`)
      }
      const nonce = await rpc.call<number>('system_accountNextIndex', [formatAccount(signer.account)])
      const genesisHash = await chain.genesisHash()
      const { bytes } = signer.sign(payCall(state.runtime, to, payment), { state, genesisHash, nonce })
      await rpc.call('author_submitExtrinsic', [bytes])
      return blake2AsHex(bytes)
    },
  }
}

/** By its link, its id or its address. */
export async function findInvoice(store: InvoiceStore, text: string): Promise<Invoice | undefined> {
  const address = parseAccount(text.trim())
  if (address) return (await store.select('address = $1', [address]))[0]
  return store.get(/\/i\/(\w+)/.exec(text)?.[1] ?? text.trim())
}

export function planckOf(amount: string, { decimals }: ShownToken): bigint {
  if (!new RegExp(`^\\d{1,18}(\\.\\d{1,${decimals}})?$`).test(amount) || !/[1-9]/.test(amount)) {
    throw new UsageError(`The amount must be above zero, with at most ${decimals} decimal places, such as 2.5.`)
  }
  return floor(times(fromDecimal(amount), fraction(10n ** BigInt(decimals))))
}

/** `amount` is in whole tokens. Without it, the payment is all that is still due. */
export function paymentFor(
  invoice: Invoice,
  tokens: InvoiceToken[],
  { token: name, amount }: { token?: string; amount?: string },
): DevPayment {
  const token =
    name === undefined
      ? invoice.terms.methods[0]
      : tokens.find((each) => each.name.toUpperCase() === name.toUpperCase())
  if (!token) throw new UsageError(`--token must be one of ${tokens.map((each) => each.name).join(', ')}.`)
  if (amount !== undefined) return { ...token, planck: planckOf(amount, token) }
  const method = methodOf(invoice.terms, token.assetId)
  if (!method) throw new UsageError(`The invoice does not take ${token.name}. To send it anyway, give an amount.`)
  const planck = amountDue(invoice.terms, method, assessmentOf(invoice).paid)
  if (planck === 0n) throw new UsageError('Nothing is due. To pay more, give an amount.')
  return { ...token, planck }
}

/** Resolves to what `find` first finds in the invoice. `what` names it, for the error if it never comes. */
export async function watchInvoice<T>(
  store: InvoiceStore,
  { id, what, signal }: { id: string; what: string; signal: AbortSignal },
  find: (invoice: Invoice) => T | undefined,
): Promise<T> {
  for (const end = performance.now() + GIVE_UP_MS; performance.now() < end; await sleep(POLL_MS, null, { signal })) {
    const invoice = await store.get(id)
    const found = invoice && find(invoice)
    if (found !== undefined) return found
  }
  throw new FatalError(`The sandbox has not seen ${what}. Its log may say why.`)
}

/** The invoice, once it has the payment as final. */
export const untilFinal = (store: InvoiceStore, id: string, hash: string, signal: AbortSignal): Promise<Invoice> =>
  watchInvoice(store, { id, what: 'the payment', signal }, (invoice) => {
    const here = invoice.payments.some(({ extrinsicHash, final }) => final && extrinsicHash === hash)
    const there = invoice.starknet?.payments.some(({ transactionHash, final }) => final && transactionHash === hash)
    return here || there ? invoice : undefined
  })
