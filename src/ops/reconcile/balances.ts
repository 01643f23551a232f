import type { DataSource } from 'typeorm'
import { readHolding } from '../../chain/assets'
import { readAccount } from '../../chain/balance'
import { type Chain, type ChainState, unlessForgotten } from '../../chain/chain'
import type { Flow } from '../../indexer'
import type { AccountId } from '../../support/account'
import { type ShownToken, Tally } from '../../support/token'

/** The treasury's balance in one token, proved from the books. Amounts are in the token's smallest unit. */
export interface BalanceProof {
  token: ShownToken
  /** Before the start block. Null when the node has pruned that state, and then nothing is proved. */
  opening: string | null
  /** The payments in the database. */
  received: string
  /** What arrived before the database began to list its kind. A re-index lists it. */
  unlisted: string
  /** What came from invoices' addresses, beside a record. */
  swept: string
  /** All that the treasury sent or spent, less what came back of it. */
  spent: string
  /** What the chain shows at the last block. */
  closing: string | null
  /** `closing`, less what the others lead to. */
  unexplained: string | null
  /** The first few blocks in which the balance changed with no event to explain it, and by how much. */
  unexplainedIn: { block: number; amount: string }[]
}

/** What changed the treasury's balance besides the listed payments. A block that is read twice counts once. */
export interface OtherFlows {
  note(height: number, flows: Flow[]): void
  upTo(height: number, kind: Exclude<Flow['kind'], 'payment'>): Tally
}

export function createOtherFlows(treasury: AccountId): OtherFlows {
  const blocks = new Map<number, { kind: Flow['kind']; planck: bigint; assetId?: number }[]>()
  return {
    note(height, flows) {
      const changes = flows
        .filter(({ kind }) => kind !== 'payment')
        .map(({ kind, movement: { to, amount, assetId } }) => ({
          kind,
          assetId,
          planck: to === treasury ? amount : -amount,
        }))
      if (changes.length > 0) blocks.set(height, changes)
    },
    upTo(height, kind) {
      const tally = new Tally()
      for (const [at, changes] of blocks) {
        for (const change of changes) if (at <= height && change.kind === kind) tally.add(change)
      }
      return tally
    },
  }
}

interface Options {
  chain: Chain
  /** Holds the copy of the database. */
  scratch: DataSource
  treasury: AccountId
  others: OtherFlows
  blocks: { from: number; to: number }
}

const MOST_BLOCKS_NAMED = 10

/** All that an account holds of a token, free or not. */
export async function readTotal(state: ChainState, account: AccountId, assetId: number | undefined): Promise<bigint> {
  if (assetId === undefined) return (await readAccount(state, account)).total
  return (await readHolding(state, assetId, account))?.balance ?? 0n
}

/** Checks that the opening balance, plus what came in, less what went out, is the balance now. */
export async function proveBalance(token: ShownToken, options: Options): Promise<BalanceProof> {
  const { chain, scratch, treasury, others, blocks } = options
  const { assetId } = token
  const [first, last] = [Math.min(Math.max(blocks.from - 1, 0), blocks.to), blocks.to]

  const readBalance = async (height: number): Promise<bigint> =>
    readTotal(await chain.stateAt(await chain.blockAt(height)), treasury, assetId)

  async function booksAt(height: number): Promise<Record<'received' | 'unlisted' | 'swept' | 'spent', bigint>> {
    const [{ sum }] = await scratch.query<[{ sum: string }]>(
      `SELECT trunc(coalesce(sum(t.amount), 0)) AS sum FROM stored.payment p JOIN stored.transfer t ON t.id = p.transfer_id
        WHERE p.block_height <= $1 AND t.asset_id IS NOT DISTINCT FROM $2`,
      [height, assetId],
    )
    const other = (kind: Parameters<OtherFlows['upTo']>[1]): bigint => others.upTo(height, kind).of(assetId)
    return { received: BigInt(sum), unlisted: other('unlisted'), swept: other('sweep'), spent: -other('own') }
  }

  const [opening, closing] = await Promise.all([first, last].map((height) => unlessForgotten(readBalance(height))))
  const unexplainedIn: BalanceProof['unexplainedIn'] = []

  async function gapAt(height: number, balance: bigint): Promise<Gap> {
    const { received, unlisted, swept, spent } = await booksAt(height)
    return { height, amount: balance - (opening ?? 0n) - received - unlisted - swept + spent }
  }

  /** Bisects to the blocks in which the gap changes. */
  async function locate(low: Gap, high: Gap): Promise<void> {
    if (low.amount === high.amount || unexplainedIn.length === MOST_BLOCKS_NAMED) return
    if (high.height - low.height <= 1) {
      return void unexplainedIn.push({ block: high.height, amount: String(high.amount - low.amount) })
    }
    const height = Math.floor((low.height + high.height) / 2)
    // Even a pruned node has the genesis state.
    const balance = await unlessForgotten(readBalance(height))
    if (balance === undefined) return
    const middle = await gapAt(height, balance)
    await locate(low, middle)
    await locate(middle, high)
  }

  const gap = opening === undefined || closing === undefined ? undefined : await gapAt(last, closing)
  if (gap) await locate({ height: first, amount: 0n }, gap)
  const { received, unlisted, swept, spent } = await booksAt(last)
  return {
    token,
    opening: opening?.toString() ?? null,
    received: String(received),
    unlisted: String(unlisted),
    swept: String(swept),
    spent: String(spent),
    closing: closing?.toString() ?? null,
    unexplained: gap?.amount.toString() ?? null,
    unexplainedIn,
  }
}

/** By how much the chain's balance is above the books', after one block. */
interface Gap {
  height: number
  amount: bigint
}
