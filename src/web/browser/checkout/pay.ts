// What is particular to paying for an order. The steps of every payment are in ../wallet/pay.ts.
import type { ApiPromise } from '@polkadot/api'
import { checkFunds, type Purchase, type Token, type Wanted } from 'seller-squid/client'
import { formatAmount } from '../format'
import { hasArrived, indexedBlock } from '../ledger'
import { seller } from '../seller'
import { type Attempt, createAttempts } from '../wallet/attempt'
import type { Bill, Payee } from '../wallet/pay'
import type { Payer } from '../wallet/wallets'

/** What the buyer saw when they pressed Pay. */
export interface Deal {
  wanted: Wanted
  title: string
  price: bigint
  token: Token
  payer: Payer
}

export interface OrderAttempt extends Attempt {
  opId: string
}

export function billOf({ wanted, title, price, token, payer }: Deal): Bill<OrderAttempt> {
  // `purchase` refuses unless the service is operational, the item can be had, and the node is on the right chain.
  async function check(api: ApiPromise): Promise<Purchase> {
    const purchase = await seller.purchase(api, wanted)
    if (purchase.amount !== price) throw new Error(`The price has changed to ${formatAmount(purchase.amount, token)}.`)
    return purchase
  }

  return {
    payer,
    check,
    async prepare(api) {
      const { tx, opId } = await checkFunds(api, await check(api), payer.address)
      return { tx, note: { opId, summary: `${formatAmount(price, token)} for ${title}` } }
    },
  }
}

export const treasury: Payee<OrderAttempt> = {
  attempts: createAttempts('payment'),
  hasArrived: ({ hash }) => hasArrived(hash),
  // The seller knows every payment up to that block.
  finalBlock: indexedBlock,
  mayHaveArrived: ({ hash }) => hasArrived(hash),
}
