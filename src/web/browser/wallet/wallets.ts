import type { Signer } from '@polkadot/api/types'
import type { Wallet } from 'seller-squid/client'

/** An account that can pay: a wallet signs for it, or its key is public. */
export type Payer = { name: string; address: string } & ({ signer: Signer; wallet: Wallet } | { suri: string })

/** What every Polkadot browser wallet adds to `window.injectedWeb3`. */
interface Injected {
  enable(appName: string): Promise<
    Wallet & {
      accounts: { get(): Promise<{ address: string; name?: string }[]> }
      signer: Signer
    }
  >
}

declare global {
  interface Window {
    injectedWeb3?: Record<string, Injected>
  }
}

/** Wallets add themselves some time after the page loads, so this is worth asking again. */
export const walletNames = (): string[] => Object.keys(window.injectedWeb3 ?? {})

/** Asks the wallet for access, and returns its accounts but for Ethereum ones. */
export async function connectWallet(wallet: string): Promise<Payer[]> {
  const { accounts, signer, metadata } = await window.injectedWeb3![wallet]!.enable(location.host)
  const { parseAccount } = await import('../../../support/account')
  return (await accounts.get())
    .filter(({ address }) => parseAccount(address))
    .map(({ address, name }) => ({ address, name: name ?? 'Account', signer, wallet: { metadata } }))
}
