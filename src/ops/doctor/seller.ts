import { existentialDeposit, readAccount } from '../../chain/balance'
import { inTokens, type Network } from '../../chain/examine'
import { genesisMismatch, tokenMismatches } from '../../chain/mismatches'
import { isPruned } from '../../chain/rpc'
import type { Signer } from '../../chain/signer'
import type { SellerChainSettings, Settings } from '../../config/settings'
import { payoutFault } from '../../orders/seller/payout'
import { guessItemFee, RESERVED_ITEMS } from '../../settlement/fees'
import { type AccountId, formatAccount } from '../../support/account'
import { fail, type Finding, ok, warn } from '../../support/finding'

const shown = (account: AccountId, seller: SellerChainSettings): string => formatAccount(account, seller.ss58Prefix)

export function checkToken(seller: SellerChainSettings, network: Network): Finding[] {
  const otherChain = genesisMismatch(seller, network)
  if (otherChain) return [fail('seller chain', otherChain.what, otherChain.fix)]
  const [name, decimals] = [seller.token ?? network.token.name, seller.tokenDecimals ?? network.token.decimals]
  if (name === undefined || decimals === undefined) {
    return [fail('token', 'The chain does not name its token.', 'Set SELLER_TOKEN and SELLER_TOKEN_DECIMALS.')]
  }
  const faults = tokenMismatches(seller, network).map(({ what, fix }) => fail('token', what, fix))
  return faults.length > 0 ? faults : [ok('token', `${name} with ${decimals} decimals.`)]
}

export async function checkStartBlock(
  { startBlock }: SellerChainSettings,
  { chain, state }: Network,
): Promise<Finding> {
  const check = 'start block'
  const head = state.block.height
  if (startBlock > head) {
    const message = `Block ${startBlock} is beyond the finalized head, ${head}. Payments before it are never seen.`
    return fail(check, message, `Set SELLER_START_BLOCK to ${head} or lower.`)
  }
  try {
    await (await chain.stateAt(await chain.blockAt(startBlock))).read('Timestamp.Now')
    return ok(check, `The node has block ${startBlock}.`)
  } catch (error) {
    if (!isPruned(error)) throw error
    const fix = 'Add an archive node to SELLER_RPC_URL: a new database is indexed from that block.'
    return warn(check, `The node has pruned the state of block ${startBlock}.`, fix)
  }
}

export async function checkTreasury(seller: SellerChainSettings, { state, token }: Network): Promise<Finding> {
  const address = shown(seller.treasury, seller)
  const { free } = await readAccount(state, seller.treasury)
  if (free > 0n) return ok('treasury', `${address} holds ${inTokens(free, token)}.`)
  return fail(
    'treasury',
    `${address} does not exist on the seller chain, so it cannot take a small payment.`,
    `Check SELLER_TREASURY, then send it at least ${inTokens(existentialDeposit(state), token)}.`,
  )
}

/** `refund` is the price of an ordinary sale, which the payer must be able to return. */
export async function checkPayer(
  seller: SellerChainSettings,
  { chain, state, token }: Network,
  { payer, refund = 0n, sellsOrders }: { payer: Signer; refund?: bigint; sellsOrders: boolean },
): Promise<Finding> {
  const [{ spendable }, fee] = await Promise.all([readAccount(state, payer.account), guessItemFee(chain, payer, state)])
  const reserve = RESERVED_ITEMS * fee
  const message = `${shown(payer.account, seller)} can spend ${inTokens(spendable, token)}.`
  if (spendable >= reserve + fee + refund) return ok('payer', message)
  const wanted = inTokens(existentialDeposit(state) + reserve + 10n * (fee + refund), token)
  const use = sellsOrders
    ? 'about ten refunds, and a reserve for the fees of receipts'
    : 'it pays the fee of every sweep'
  const fix = `Send it ${wanted} on the seller chain: ${use}.`
  return (spendable < fee ? fail : warn)('payer', message, fix)
}

/** Whether refunds come out of the money that came in, and where the earnings go. */
export function checkPayout(settings: Settings, payer: AccountId): Finding[] {
  const { seller, payout } = settings
  const fault = payoutFault(settings, payer)
  if (fault) return [fail('payout', 'The processor would not start.', fault)]
  if (payout) return [ok('payout', `Earnings are forwarded to ${shown(payout.address, seller)}.`)]
  if (payer !== seller.treasury) return []
  return [warn('payout', 'The payer is the treasury, so all earnings stay under its key.', 'Set PAYOUT_ADDRESS.')]
}
