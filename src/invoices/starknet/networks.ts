// Keeps test money apart from real money. ETH and STRK have the same contracts on the testnet as on the main net, so only
// the chain's id tells them apart. Pure.
import type { Till } from '../invoice'

export const MAIN_NET = 'SN_MAIN'

type Networks = Pick<Till, 'testnet' | 'starknet'>

/** Why no invoice may take both this Starknet and the seller chain, if none may. */
export function whyOdd(chainId: string, testnet: boolean | undefined): string | undefined {
  if (testnet === undefined || testnet === (chainId !== MAIN_NET)) return undefined
  return testnet
    ? `${chainId} has real money and the seller chain has test money, so no invoice offers Starknet.`
    : `${chainId} has test money and the seller chain has real money, so no invoice offers Starknet.`
}

/** The same for the Starknet that is being read. */
export const whyOddNow = ({ starknet, testnet }: Networks): string | undefined =>
  starknet && whyOdd(starknet.chainId, testnet)

/** The chain whose transfers can still pay an invoice: not a testnet that has been left, or one beside real money. */
export const payingChain = ({ starknet, testnet }: Networks): string | undefined =>
  starknet?.chainId === MAIN_NET || testnet !== false ? starknet?.chainId : undefined

export const isStrayTestMoney = (chainId: string | undefined, till: Networks): boolean =>
  chainId !== undefined && chainId !== MAIN_NET && chainId !== payingChain(till)

/** For the owner, who must not pay real money for test money. */
export const networkName = (chainId: string | undefined, till: Networks): string =>
  isStrayTestMoney(chainId, till) ? 'Starknet’s testnet' : 'Starknet'

/** The chain that nodes must serve. A store can go from a testnet to the main net, and no other way. */
export const fixedChain = (stored: string | undefined): string | undefined => (stored === MAIN_NET ? stored : undefined)

export function whyNotRead(chainId: string, stored: string | undefined): string | undefined {
  if (!stored || chainId === stored || chainId === MAIN_NET) return undefined
  return `STARKNET_RPC_URL serves ${chainId}, and the invoice store has read ${stored}. Correct the URL.`
}
