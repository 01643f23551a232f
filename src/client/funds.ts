import type { ApiPromise } from '@polkadot/api'
import type { Option, Struct } from '@polkadot/types'
import type { AccountInfo } from '@polkadot/types/interfaces'
import { parseAccount } from '../support/account'
import { formatAmount } from '../support/amount'
import type { Asset, Token } from './config'
import { SellerError } from './errors'
import { feeInAsset, feeOf, type Signatory } from './fees'
import { type Payment, type Purchase, toPurchaseCall } from './purchase'

/** The `cause` of an `INSUFFICIENT_FUNDS` error. */
export interface Shortfall {
  /** The name of the token that is lacking. Both amounts are in its smallest unit. */
  token: string
  /** How much more the account needs. */
  missing: bigint
  /** How much of its free balance a lock holds. */
  locked: bigint
}

/** A purchase in the form in which one account can pay it. */
export interface FundedPurchase extends Purchase {
  /** What the network is expected to charge. */
  fee: { amount: bigint; token: Token }
}

/** What `checkFunds` needs of a purchase. A plain transfer has as much. */
type Payable = Payment & Pick<Purchase, 'tx' | 'asset'>
type Funding = Pick<FundedPurchase, 'tx' | 'fee'>

/** An account's standing in the chain's own token. */
interface Account extends Signatory {
  token: Token
  free: bigint
  locked: bigint
  minimum: bigint
  /** What it has beyond what it must keep. It may be negative. */
  spare: bigint
}

const max = (...values: bigint[]): bigint => values.reduce((a, b) => (a > b ? a : b))
const amountOf = (struct: Struct | undefined, field: string): bigint => BigInt(struct?.get(field)?.toString() ?? 0)
const shown = (amount: bigint, { name, decimal }: Token): string => `${formatAmount(amount, decimal)} ${name}`

/** Old runtimes have a flag where later ones have a status. */
const statusOf = (struct: Struct | undefined): string | undefined =>
  struct?.get('isFrozen')?.eq(true) ? 'Frozen' : struct?.get('status')?.toString()

function short(token: Token, missing: bigint, why: string, locked = 0n): SellerError {
  const cause: Shortfall = { token: token.name, missing, locked }
  return new SellerError('INSUFFICIENT_FUNDS', `This account needs ${shown(missing, token)} more${why}.`, { cause })
}

const refused = (why: string): SellerError => new SellerError('TRANSFER_REFUSED', why)

const tooSmall = (least: bigint, token: Token): SellerError =>
  refused(`The seller’s account cannot receive less than ${shown(least, token)} just now.`)

async function readAccount(api: ApiPromise, text: string): Promise<Account> {
  const address = parseAccount(text.trim())
  if (!address) throw new SellerError('BAD_USER_INPUT', 'The payer must be an SS58 address, or 32 bytes in hex.')
  const { nonce, data } = await api.query.system!.account!<AccountInfo>(address)
  const part = (field: string): bigint => amountOf(data, field)
  // What is reserved counts towards `frozen`. In older runtimes, which have the other two, it does not.
  const locked = max(0n, part('frozen') - part('reserved'), part('miscFrozen'), part('feeFrozen'))
  const minimum = BigInt(api.consts.balances!.existentialDeposit!.toString())
  const [[decimal = 0], [name = 'planck']] = [api.registry.chainDecimals, api.registry.chainTokens]
  const free = part('free')
  const spare = free - max(minimum, locked)
  return { address, nonce: nonce.toNumber(), token: { name, decimal }, free, locked, minimum, spare }
}

async function fundNative(api: ApiPromise, purchase: Payable, payer: Account): Promise<Funding> {
  const { token, locked, minimum, spare } = payer
  const [fee, treasury] = await Promise.all([feeOf(api, purchase.tx, payer), readAccount(api, purchase.treasury)])
  const missing = purchase.amount + fee - spare
  if (missing > 0n) {
    const why =
      locked > minimum
        ? ` for the price and the fee, because ${shown(locked, token)} of its balance is locked, as by a vote or vesting`
        : ', for the price, the fee and the chain’s minimum balance'
    throw short(token, missing, why, locked)
  }
  if (treasury.free + purchase.amount < minimum) throw tooSmall(minimum - treasury.free, token)
  return { tx: purchase.tx, fee: { amount: fee, token } }
}

/** Fails if no balance would get the transfer through. Otherwise gives the payer's, and the least that it may keep. */
async function readAsset(
  api: ApiPromise,
  { treasury, amount }: Payable,
  asset: Asset,
  payer: Account,
): Promise<{ balance: bigint; minimum: bigint }> {
  const { name, assetId } = asset
  const read = async (item: string, ...keys: unknown[]): Promise<Struct | undefined> =>
    (await api.query.assets![item]!<Option<Struct>>(assetId, ...keys)).unwrapOr(undefined)
  const [details, own, theirs] = await Promise.all([
    read('asset'),
    read('account', payer.address),
    read('account', treasury),
  ])
  if (!details) throw refused(`The chain has no asset ${assetId}, which the seller calls ${name}.`)
  if ((statusOf(details) ?? 'Live') !== 'Live')
    throw refused(`The issuer of ${name} has frozen it, so nobody can send it.`)
  const status = statusOf(own) ?? 'Liquid'
  if (status !== 'Liquid')
    throw refused(`The issuer of ${name} has ${status.toLowerCase()} this account, so it cannot send any.`)
  if (statusOf(theirs) === 'Blocked') throw refused(`The issuer of ${name} has blocked the seller’s account.`)

  const minimum = amountOf(details, 'minBalance')
  const held = amountOf(theirs, 'balance')
  if (held + amount < minimum) throw tooSmall(minimum - held, asset)
  if (!theirs && details.get('isSufficient')?.eq(false) && (await readAccount(api, treasury)).free === 0n) {
    throw refused(`The seller’s account cannot hold ${name} until it has some ${payer.token.name}.`)
  }
  return { balance: amountOf(own, 'balance'), minimum }
}

async function fundAsset(api: ApiPromise, purchase: Payable, asset: Asset, payer: Account): Promise<Funding> {
  const { balance, minimum } = await readAsset(api, purchase, asset, payer)
  const kept = `the ${shown(minimum, asset)} that an account must keep`
  const missing = purchase.amount + minimum - balance

  // `transfer` also sends a remainder that is below the minimum, so it is exact only when there is none.
  const spendsAll = balance === purchase.amount
  const tx = toPurchaseCall(api, purchase, { spendsAll })
  const nativeFee = await feeOf(api, tx, payer)
  if (nativeFee <= payer.spare) {
    if (missing > 0n && !spendsAll) throw short(asset, missing, `, for the price and ${kept}`)
    return { tx, fee: { amount: nativeFee, token: payer.token } }
  }

  // The pool's price moves, so what is left after such a fee is never known exactly.
  const selfPaying = toPurchaseCall(api, purchase, { feeInAsset: true })
  const fee = await feeInAsset(api, selfPaying, payer, asset.assetId)
  if (fee === undefined) {
    const why = ` for the fee, because the chain has no pool through which to take it in ${asset.name}`
    throw short(payer.token, nativeFee - payer.spare, why, payer.locked)
  }
  if (missing + fee > 0n) throw short(asset, missing + fee, `, for the price, the fee and ${kept}`)
  return { tx: selfPaying, fee: { amount: fee, token: asset } }
}

/**
 * Fails with `INSUFFICIENT_FUNDS` or `TRANSFER_REFUSED` unless the account can pay the price and the fee, and keep what
 * it must keep. Sign the `tx` of the result: for an account with too little of the chain's own token, it pays the fee in
 * the purchase's asset.
 */
export async function checkFunds<P extends Payable>(
  api: ApiPromise,
  purchase: P,
  address: string,
): Promise<P & Funding> {
  const payer = await readAccount(api, address)
  const funding = purchase.asset ? fundAsset(api, purchase, purchase.asset, payer) : fundNative(api, purchase, payer)
  return { ...purchase, ...(await funding) }
}
