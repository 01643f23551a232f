import type { DataSource } from 'typeorm'
import { readAccount } from '../chain/balance'
import { type Chain, type ChainState, unlessForgotten } from '../chain/chain'
import type { Retirements } from '../config/settings'
import type { Problem } from '../db/heartbeat'
import { type AccountId, formatAccount } from '../support/account'
import { canStillRun, readOutbox, type Side, type StoredTransaction, writeOutbox } from './outbox'

interface Options {
  side: Side
  chain: Chain
  current: AccountId
  previous: AccountId[]
  retiredAt?: Retirements
  db: DataSource
}

export const SETTING: Record<Side, string> = { seller: 'SELLER_PREVIOUS_PAYERS', host: 'HOST_PREVIOUS_REGISTRARS' }
/** How far back even a pruned node can be asked. */
const KEPT_BLOCKS = 128

export const keyChange = (message: string): Problem => ({ code: 'KeyChange', message })

/** Says what to do if the outbox shows a signer that is none of `listed`. */
export function unlistedKey(outbox: StoredTransaction[], side: Side, listed: AccountId[]): string | undefined {
  const signer = outbox.find((each) => !listed.includes(each.signer))?.signer
  return signer && `${formatAccount(signer)} has signed on the ${side} chain. List it in ${SETTING[side]}.`
}

/** Undefined when the node has pruned that block. */
function nonceAt(chain: Chain, height: number, key: AccountId): Promise<number | undefined> {
  const account = chain.blockAt(Math.max(0, height)).then(async (at) => readAccount(await chain.stateAt(at), key))
  return unlessForgotten(account.then(({ nonce }) => nonce))
}

/**
 * Says what to do if a transaction of ours could run after its key's retirement: it would not count, and its work would
 * be done again. One that is seen to have run in time is noted as over, since that block's state may be pruned later.
 */
export async function outlivesRetirement(
  { db, chain, side }: Pick<Options, 'db' | 'chain' | 'side'>,
  key: AccountId,
  retired: number,
): Promise<string | undefined> {
  const stored = (await readOutbox(db, side)).find(({ signer }) => signer === key)
  if (!stored || stored.diesAt <= retired) return undefined
  const height = Math.min(retired, (await chain.finalized()).height)
  if (stored.nonce < ((await nonceAt(chain, height, key)) ?? 0)) {
    return void (await writeOutbox(db, side, { ...stored, diesAt: height }))
  }
  const listing = `${formatAccount(key)}@${stored.diesAt}`
  return `An earlier key’s last transaction may have run after block ${retired}. List it as ${listing} in ${SETTING[side]}.`
}

/**
 * A new key is a new lock, which does not shut out the old one. So it signs nothing while an earlier key is unlisted,
 * has a transaction that could still run, or has been in use within a transaction's `lifetime`. Of a retired key, only
 * the blocks up to its retirement matter.
 */
export function createKeyGuard(
  options: Options,
): (state: ChainState, lifetime: number) => Promise<Problem | undefined> {
  const { side, chain, current, retiredAt = {}, db } = options
  const previous = options.previous.filter((key) => key !== current)
  const quiet = new Map<AccountId, { nonce: number; since: number }>()

  /** A height since which the key's nonce has been what it is now. */
  async function quietSince(key: AccountId, nonce: number, height: number, lifetime: number): Promise<number> {
    let seen = quiet.get(key)
    if (seen?.nonce !== nonce) {
      const earlier = async (): Promise<number | undefined> =>
        (await nonceAt(chain, height - lifetime, key)) ?? nonceAt(chain, height - KEPT_BLOCKS, key)
      const unchanged = !seen && (nonce === 0 || (await earlier()) === nonce)
      seen = { nonce, since: unchanged ? -Infinity : height }
      quiet.set(key, seen)
    }
    return seen.since
  }

  async function inUse(key: AccountId, stored: StoredTransaction | undefined, state: ChainState, lifetime: number) {
    const { nonce } = await readAccount(state, key)
    const lastLife = stored && canStillRun(stored, nonce, state) ? stored.diesAt : 0
    const until = Math.max(lastLife, (await quietSince(key, nonce, state.block.height, lifetime)) + lifetime)
    if (state.block.height >= until) return undefined
    return (
      `An earlier key on the ${side} chain was in use lately. Sending resumes at its block ${until}. ` +
      `A key that is listed with the block of its retirement is not waited for.`
    )
  }

  async function retiring(key: AccountId, { block }: ChainState, retired: number): Promise<string | undefined> {
    const late = await outlivesRetirement(options, key, retired)
    return (
      late ??
      (block.height < retired ? `An earlier key on the ${side} chain is in use until its block ${retired}.` : undefined)
    )
  }

  return async (state, lifetime) => {
    const outbox = await readOutbox(db, side)
    const unlisted = unlistedKey(outbox, side, [current, ...previous])
    if (unlisted) return keyChange(unlisted)

    for (const key of previous) {
      const stored = outbox.find(({ signer }) => signer === key)
      const retired = retiredAt[key]
      const wait = await (retired === undefined ? inUse(key, stored, state, lifetime) : retiring(key, state, retired))
      if (wait) return keyChange(wait)
    }
    return undefined
  }
}
