// Finds each new invoice an amount of its own.
import type { EntityManager } from 'typeorm'
import { ceiling, dividedBy, type Fraction, fraction, times } from '../fraction'
import type { Till } from '../invoice'
import { amountDue } from '../status'
import type { Price } from '../terms'
import { whyOdd } from './networks'
import type { StarknetMethod, StarknetPrice, StarknetTerms, StarknetTill } from './types'

/** For this long an amount names one invoice. */
const MATCH_MS = 7 * 86_400_000
/** A block can be stamped a little before the invoice that it pays was made. */
const CLOCK_SLACK_MS = 10 * 60_000
/** Starknet is not offered when the last block that has been read is older than this. */
export const FRESH_MS = 5 * 60_000
/** People type these amounts, so the suffix has no more digits than it takes to have this many values. */
const MOST_SUFFIXES = 100_000n
/** The most that an exchange is thought to take out of a withdrawal, in US dollars. */
const LARGEST_FEE = fraction(25n)
/** An exchange can be this late with a withdrawal. */
const WITHDRAWAL_MS = 86_400_000

/** An exchange's form takes no more places. ETH has few such amounts for a price, so longer ones follow them. */
const EXCHANGE_PLACES = 8
/** With fewer to draw from, a store that has been restored would too often give out one that it has forgotten. */
const FEWEST_SHORT = 100

interface Candidates {
  first: bigint
  step: bigint
  count: number
}

interface Making {
  id: string
  now: number
  random(limit: number): number
}

export const isFresh = ({ read }: StarknetTill, now: number): boolean => now - (read?.time ?? 0) <= FRESH_MS

/** Whether a buyer may still be asked to pay there. An address that has left the settings is watched, but may be unsafe. */
export const isPayable = ({ chainId, address }: StarknetTerms, till?: StarknetTill): boolean =>
  till?.chainId === chainId && till.address === address

const amountOf = (usd: Fraction, { dollars, decimals }: StarknetPrice): bigint =>
  ceiling(times(dividedBy(usd, dollars), fraction(10n ** BigInt(decimals))))

/** A round fee is a multiple of this: the least power of ten that is worth half a US cent, such as 0.01 USDC. */
const feeUnit = (token: StarknetPrice): bigint => {
  const halfCent = amountOf(fraction(1n, 200n), token)
  return halfCent > 1n ? 10n ** BigInt(String(halfCent - 1n).length) : 1n
}

/**
 * The amounts that may be asked for: `count` of them, from `first`, `step` apart. Each is above `due` by less than a US
 * cent, and by less than 1% of it.
 */
export function candidates(due: bigint, token: StarknetPrice, leastStep = 1n): Candidates {
  const cent = amountOf(fraction(1n, 100n), token)
  const percent = ceiling(fraction(due, 100n))
  const most = (cent < percent ? cent : percent) - 1n
  let step = leastStep
  while (most / step > MOST_SUFFIXES) step *= 10n
  const first = (due / step + 1n) * step
  return { first, step, count: Number((due + most) / step - due / step) }
}

// An amount that a stranger has lately sent is passed over too: it may be a lost invoice's, whose buyer may send it again.
// So is one that a round fee would turn into another invoice's, or the other way round, while that one is being paid.
const TAKEN = `
  SELECT planck FROM invoices.starknet_amount WHERE contract = $1 AND planck BETWEEN $2 AND $3 AND until >= $4
  UNION SELECT planck FROM invoices.starknet_transfer WHERE contract = $1 AND planck BETWEEN $2 AND $3 AND time >= $5
  UNION SELECT generate_series($2 + mod(mod(planck - $2, $6) + $6, $6), $3, $6) FROM invoices.starknet_amount
         WHERE contract = $1 AND planck BETWEEN $2 - $7 AND $3 + $7 AND coalesce(expires, until) >= $8`

async function freeAmount(
  tx: EntityManager,
  due: bigint,
  token: StarknetPrice,
  making: Making,
): Promise<bigint | undefined> {
  const all = candidates(due, token)
  const range = [all.first, all.first + all.step * BigInt(all.count - 1)].map(String)
  const since = making.now - CLOCK_SLACK_MS
  const fees = [`${feeUnit(token)}`, `${amountOf(LARGEST_FEE, token)}`, making.now - WITHDRAWAL_MS]
  const rows = await tx.query<{ planck: string }[]>(TAKEN, [token.contract, ...range, since, since - MATCH_MS, ...fees])

  function drawFrom({ first, step, count }: Candidates, fewestFree: number): bigint | undefined {
    const offsets = rows.map(({ planck }) => BigInt(planck) - first).filter((offset) => offset % step === 0n)
    const taken = offsets.map((offset) => Number(offset / step)).sort((a, b) => a - b)
    if (count - taken.length < fewestFree) return undefined
    const nth = taken.reduce((index, each) => (each <= index ? index + 1 : index), making.random(count - taken.length))
    return first + step * BigInt(nth)
  }

  const short = candidates(due, token, 10n ** BigInt(Math.max(0, token.decimals - EXCHANGE_PLACES)))
  return (short.step > all.step ? drawFrom(short, FEWEST_SHORT) : undefined) ?? drawFrom(all, 1)
}

/** Reserves the amounts. The caller holds the lock under which invoices are made. */
export async function offerStarknet(
  tx: EntityManager,
  price: Price,
  { starknet: till, testnet }: Till,
  making: Making,
): Promise<StarknetTerms | undefined> {
  const { id, now } = making
  // An invoice that outlived its amount would ask for money that it no longer knows.
  if (!till || !isFresh(till, now) || price.lifetimeMs > MATCH_MS) return undefined
  if (whyOdd(till.chainId, testnet)) return undefined
  const methods: StarknetMethod[] = []
  for (const token of price.starknet ?? []) {
    const { name, contract, decimals, rate } = token
    const due = amountDue(price, token)
    const planck = till.tokens.some((each) => each.contract === contract) && (await freeAmount(tx, due, token, making))
    if (!planck) continue
    const row = [id, contract, `${planck}`, till.address, now - CLOCK_SLACK_MS, now + MATCH_MS, now + price.lifetimeMs]
    await tx.query('INSERT INTO invoices.starknet_amount VALUES ($1, $2, $3, $4, $5, $6, $7)', row)
    methods.push({ name, contract, decimals, rate, planck, suffix: planck - due })
  }
  return methods.length > 0 ? { chainId: till.chainId, address: till.address, methods } : undefined
}
