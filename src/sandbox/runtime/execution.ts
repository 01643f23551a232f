import type { AccountId } from '../../support/account'
import type { Call, ChainEvent, ChainRuntime, Decoded, Schema, Weight } from './schema'

/** State is held decoded, under `Pallet.Item` or `Pallet.Item:key`, and becomes SCALE only when a client asks. */
export type Changes = Map<string, unknown>

export interface Origin {
  /** Absent for root. */
  signer?: AccountId
  /** The calls that the wrappers around this one allow. */
  allows?: (call: Call) => boolean
}

export type Handler = (run: Execution, origin: Origin, args: Decoded) => void

/** A refused dispatch. Not an `Error`, since it is routine and a stack trace is costly. */
class Refusal {
  constructor(readonly error: string) {}
}

export function refuse(error: string): never {
  throw new Refusal(error)
}

export function ensure(holds: boolean, error: string): asserts holds {
  if (!holds) refuse(error)
}

export function signerOf(origin: Origin): AccountId {
  return origin.signer ?? refuse('BadOrigin')
}

export function ensureRoot(origin: Origin): void {
  ensure(!origin.signer, 'BadOrigin')
}

export function lookUp(address: { __kind: string; value: AccountId }): AccountId {
  return address.__kind === 'Id' ? address.value : refuse('CannotLookup')
}

/** The changes and events of a block in the making, over its parent's state. */
export class Execution {
  readonly changes: Changes = new Map()
  readonly events: ChainEvent[] = []
  readonly schema: Schema
  /** Of the extrinsic that is running. */
  extrinsicIndex = 0
  /** Of the calls in it that a batch did not reach. */
  unusedWeight: Weight = { refTime: 0n, proofSize: 0n }
  private readonly undo: [key: string, value: unknown][] = []

  constructor(
    readonly runtime: ChainRuntime,
    readonly height: number,
    readonly timestamp: number,
    private readonly readParent: (key: string) => unknown,
  ) {
    this.schema = runtime.schema
  }

  get<T>(key: string): T | undefined {
    return (this.changes.has(key) ? this.changes.get(key) : this.readParent(key)) as T | undefined
  }

  /** Values are shared with history: replace them, never change them. */
  set(key: string, value: unknown): void {
    this.undo.push([key, this.get(key)])
    this.changes.set(key, value)
  }

  emit(name: string, args?: Record<string, unknown>): void {
    this.events.push({ name, args })
  }

  /** Whether `action` would go through. It leaves no trace. */
  allows(action: () => void): boolean {
    const undone = 'undone'
    const error = this.attempt(() => {
      action()
      refuse(undone)
    })
    return error === undone
  }

  /** Runs `action`. If it is refused, undoes its changes and events and returns the error's name. */
  attempt(action: () => void): string | undefined {
    const [writes, events] = [this.undo.length, this.events.length]
    try {
      action()
      return undefined
    } catch (thrown) {
      if (!(thrown instanceof Refusal)) throw thrown
      for (const [key, value] of this.undo.splice(writes).reverse()) this.changes.set(key, value)
      this.events.length = events
      return thrown.error
    }
  }
}
