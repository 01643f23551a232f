import type { AccountId } from '../../support/account'
import { blake2 } from '../bytes'
import { encodeLocation, locationOf, type Token, tokenAt } from '../locations'
import { addToHolding } from './assets'
import { transfer, writeAccount } from './balances'
import { ensure, type Execution, type Handler, refuse, signerOf } from './execution'
import { balanceOf, depositToken, withdrawToken } from './tokens'

/** Each token of a swap, with the amount of it that moves. */
export type Path = [token: Token, amount: bigint][]

/** Of every thousand that go in, what the pool does not keep as its fee. */
const AFTER_FEE = 997n

/** Every pool pairs an asset with the chain's own token. */
export function poolAccount(id: number): AccountId {
  return blake2(Buffer.concat([Buffer.from('py/ascon'), encodeLocation('native'), encodeLocation(id)]))
}

export function createPool(run: Execution, id: number, reserves: { native: bigint; asset: bigint }): void {
  ensure(!run.get(`AssetConversion.Pools:${id}`), 'AssetConversion.PoolExists')
  run.set(`AssetConversion.Pools:${id}`, { lpToken: id })
  writeAccount(run, poolAccount(id), { free: reserves.native })
  addToHolding(run, id, poolAccount(id), reserves.asset)
}

function assetIn(a: Token, b: Token): number {
  ensure((a === 'native') !== (b === 'native'), 'AssetConversion.InvalidAssetPair')
  return (a === 'native' ? b : a) as number
}

export function reservesOf(run: Execution, a: Token, b: Token): [bigint, bigint] {
  const pool = poolAccount(assetIn(a, b))
  const reserves: [bigint, bigint] = [balanceOf(run, a, pool), balanceOf(run, b, pool)]
  ensure(reserves[0] > 0n && reserves[1] > 0n, 'AssetConversion.PoolNotFound')
  return reserves
}

/** How much of `to` a pool gives for `amount` of `from`. */
export function amountOut(run: Execution, from: Token, to: Token, amount: bigint, withFee = true): bigint {
  const [reserveIn, reserveOut] = reservesOf(run, from, to)
  if (!withFee) return (amount * reserveOut) / reserveIn
  return (amount * AFTER_FEE * reserveOut) / (reserveIn * 1000n + amount * AFTER_FEE)
}

/** How much of `from` a pool asks for `amount` of `to`. */
export function amountIn(run: Execution, from: Token, to: Token, amount: bigint, withFee = true): bigint {
  const [reserveIn, reserveOut] = reservesOf(run, from, to)
  if (!withFee) return (amount * reserveIn) / reserveOut
  ensure(amount < reserveOut, 'AssetConversion.AmountOutTooHigh')
  return (reserveIn * amount * 1000n) / ((reserveOut - amount) * AFTER_FEE) + 1n
}

/** The pools' side of a swap. The caller takes the first amount from someone, and gives the last to someone. */
function trade(run: Execution, path: Path): void {
  const pools = path.slice(1).map(([token], i) => poolAccount(assetIn(path[i]![0], token)))
  // A token between two pools is the chain's own.
  for (let i = 1; i < pools.length; i++) transfer(run, pools[i - 1]!, pools[i]!, path[i]![1], true)
  const [[first, given], [last, taken]] = [path[0]!, path.at(-1)!]
  withdrawToken(run, last, pools.at(-1)!, taken)
  deliver(run, first, pools[0]!, given)
}

function deliver(run: Execution, token: Token, who: AccountId, amount: bigint): void {
  ensure(!run.attempt(() => depositToken(run, token, who, amount)), 'AssetConversion.BelowMinimum')
}

const summaryOf = (path: Path): Record<string, unknown> => ({
  amountIn: path[0]![1],
  amountOut: path.at(-1)![1],
  path: path.map(([token, amount]) => [locationOf(token), amount]),
})

/** A swap of money that is in no account, as a fee is. */
export function swapCredit(run: Execution, path: Path): void {
  trade(run, path)
  run.emit('AssetConversion.SwapCreditExecuted', summaryOf(path))
}

export const poolCalls: Record<string, Handler> = {
  'AssetConversion.swap_exact_tokens_for_tokens'(run, origin, args) {
    const { amountIn: sold, amountOutMin, sendTo, keepAlive } = args
    const who = signerOf(origin)
    ensure(sold > 0n && amountOutMin > 0n, 'AssetConversion.ZeroAmount')
    ensure(args.path.length === 2 || args.path.length === 3, 'AssetConversion.InvalidPath')
    const tokens = (args.path as unknown[]).map((at) => tokenAt(at) ?? refuse('AssetConversion.PoolNotFound'))
    const assets = tokens.slice(1).map((token, i) => assetIn(tokens[i]!, token))
    ensure(new Set(assets).size === assets.length, 'AssetConversion.NonUniquePath')

    const path: Path = [[tokens[0]!, sold]]
    for (const token of tokens.slice(1)) path.push([token, amountOut(run, path.at(-1)![0], token, path.at(-1)![1])])
    const [last, bought] = path.at(-1)!
    ensure(bought >= amountOutMin, 'AssetConversion.ProvidedMinimumNotSufficientForSwap')
    withdrawToken(run, tokens[0]!, who, sold, keepAlive)
    trade(run, path)
    deliver(run, last, sendTo, bought)
    run.emit('AssetConversion.SwapExecuted', { who, sendTo, ...summaryOf(path) })
  },
}
