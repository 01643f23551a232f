import type { AccountId } from '../../support/account'
import type { Clock } from '../../support/clock'
import { messageOf } from '../../support/errors'
import type { Hex } from '../bytes'
import { canPay } from '../runtime/apply'
import { readAccount } from '../runtime/balances'
import type { Execution } from '../runtime/execution'
import { birthOf, implicitData, isSignedFor, parseTransaction, type Transaction } from '../runtime/transaction'
import { addWeights, fitsWithin } from '../runtime/weights'
import { type Invalidity, invalidTransaction, RpcError } from './errors'
import type { Ledger } from './ledger'

export type Status = 'future' | 'ready' | 'invalid' | 'dropped' | Record<string, Hex>

export interface Submission {
  /** Skip the signature check. */
  trusted?: boolean
  /** From a command rather than a client, so no ban applies. */
  local?: boolean
  watch?: (status: Status) => void
}

export interface PoolEntry extends Submission {
  tx: Transaction
  /** The implicit data that the signature was found to cover. */
  signedFor?: Buffer
}

const BAN_MS = 30 * 60_000

export class Pool {
  /** By signer and nonce, in order of arrival. */
  private readonly slots = new Map<string, PoolEntry>()
  private readonly bannedUntil = new Map<Hex, number>()

  constructor(
    private readonly ledger: Ledger,
    private readonly clock: Clock,
  ) {}

  get entries(): PoolEntry[] {
    return [...this.slots.values()]
  }

  at(signer: AccountId, nonce: number): PoolEntry | undefined {
    return this.slots.get(`${signer}/${nonce}`)
  }

  nextNonce(signer: AccountId): number {
    let { nonce } = readAccount(this.ledger.execute(), signer)
    while (this.at(signer, nonce)) nonce++
    return nonce
  }

  submit(bytes: Uint8Array, submission: Submission = {}): Transaction {
    const run = this.ledger.execute()
    const tx = decode(run, bytes)
    const entry: PoolEntry = { ...submission, tx }
    const rival = this.at(tx.signer, tx.nonce)
    if (!entry.local && (this.bannedUntil.get(tx.hash) ?? -Infinity) > this.clock.now()) {
      throw new RpcError(1012, 'Transaction is temporarily banned')
    }
    if (rival?.tx.hash === tx.hash) throw new RpcError(1013, 'Transaction Already Imported', tx.hash)
    const invalidity = this.check(run, entry)
    if (invalidity) {
      this.ban(entry)
      throw invalidTransaction(invalidity)
    }
    if (rival) {
      const [old, offered] = [priorityOf(rival.tx), priorityOf(tx)]
      if (offered <= old) {
        const why = 'The transaction has too low priority to replace another transaction already in the pool.'
        throw new RpcError(1014, `Priority is too low: (${old} vs ${offered})`, why)
      }
      this.remove(rival, { usurped: tx.hash })
    }
    this.slots.set(`${tx.signer}/${tx.nonce}`, entry)
    entry.watch?.(this.nextNonce(tx.signer) > tx.nonce ? 'ready' : 'future')
    return tx
  }

  /** Why the transaction cannot enter the block that `run` builds. A nonce still to come is no reason. */
  check(run: Execution, entry: PoolEntry): Invalidity | undefined {
    const { limits } = run.schema
    if (entry.tx.schema !== run.schema) {
      try {
        entry.tx = parseTransaction(run.schema, entry.tx.bytes)
      } catch {
        return 'badProof'
      }
    }
    const { tx } = entry
    if (!entry.trusted) {
      const birth = this.ledger.blocks[birthOf(tx, run.height)]
      const forgotten = run.height - run.schema.constant('System.BlockHashCount')
      if (!birth || (birth.height > 0 && birth.height < forgotten)) return 'ancient'
      // An expired era names a later birth block, so it fails here, as does a signature for an older runtime.
      const implicit = implicitData(run.runtime, this.ledger.blocks[0]!.hash, birth.hash)
      if (!(entry.signedFor ? entry.signedFor.equals(implicit) : isSignedFor(tx, implicit))) return 'badProof'
      entry.signedFor = implicit
    }
    if (tx.nonce < readAccount(run, tx.signer).nonce) return 'stale'
    const fits = fitsWithin(addWeights(tx.weight, limits.base), limits.extrinsic) && tx.bytes.length <= limits.length
    if (!fits) return 'exhausts'
    return canPay(run, tx) ? undefined : 'payment'
  }

  /** A node bans whatever leaves its pool, the included as well as the invalid. */
  remove(entry: PoolEntry, status?: Status): void {
    this.slots.delete(`${entry.tx.signer}/${entry.tx.nonce}`)
    this.ban(entry)
    if (status) entry.watch?.(status)
  }

  /** Takes back the transactions of retracted blocks, ahead of those that came later, or lets them be sent again. */
  restore(entries: PoolEntry[], requeue: boolean): void {
    for (const { tx } of entries) this.bannedUntil.delete(tx.hash)
    if (!requeue) return entries.forEach((entry) => entry.watch?.('dropped'))
    const all = [...entries, ...this.entries]
    this.slots.clear()
    for (const entry of all) this.slots.set(`${entry.tx.signer}/${entry.tx.nonce}`, entry)
  }

  /** Forgets the transactions and the bans, as a restart does. */
  clear(): void {
    for (const entry of this.entries) entry.watch?.('dropped')
    this.slots.clear()
    this.bannedUntil.clear()
  }

  private ban({ tx, trusted }: PoolEntry): void {
    if (!trusted) this.bannedUntil.set(tx.hash, this.clock.now() + BAN_MS)
  }
}

function decode(run: Execution, bytes: Uint8Array): Transaction {
  try {
    return parseTransaction(run.schema, bytes)
  } catch (error) {
    const message = 'Verification Error: Runtime error: Execution failed: Execution aborted due to trap'
    throw new RpcError(1002, message, `Bad input data provided to validate_transaction: ${messageOf(error)}`)
  }
}

/** The tip, scaled by how many such transactions fit in a block: without tips, the lighter of two rivals wins. */
export function priorityOf({ schema: { limits }, weight, bytes, tip }: Transaction): bigint {
  const byWeight = limits.block.refTime / weight.refTime
  const byLength = BigInt(Math.floor(limits.length / bytes.length))
  return (tip + 1n) * (byWeight < byLength ? byWeight : byLength)
}
