// What the steps of a settlement pass share: how they fail, and how they report.
import { TypeORMError } from 'typeorm'
import type { TimedBlock } from '../chain/chain'
import type { ChainHealth, Heartbeat, Problem } from '../db/heartbeat'
import type { Checkpoint, Sender } from '../settlement/sender'
import { FatalError, messageOf } from '../support/errors'
import type { Logger } from '../support/log'

const PROBLEMS = {
  Paused: 'The operator has paused sales.',
  CatchingUp: 'The index is catching up with the seller chain.',
  StartBlockAhead: 'The seller chain has not reached SELLER_START_BLOCK, and earlier payments are never seen.',
  SellerUnreachable: 'The seller chain cannot be read.',
  HostUnreachable: 'The host chain cannot be read.',
  SellerStalled: 'The seller chain has stopped finalizing blocks.',
  HostStalled: 'The host chain has stopped finalizing blocks.',
}

export const problem = (code: keyof typeof PROBLEMS): Problem => ({ code, message: PROBLEMS[code] })

/** Warns once for a run of errors that differ only by a height or a hash. A success ends the run. */
export function createRetryWarning(log: Logger, message: string): { failed(error: unknown): void; succeeded(): void } {
  let lastKind: string | undefined
  return {
    failed(error) {
      const kind = messageOf(error).replace(/0x[0-9a-f]+|\d+/gi, '#')
      if (kind !== lastKind) log.warn({ error: messageOf(error) }, `${message} Will retry`)
      lastKind = kind
    },
    succeeded: () => (lastKind = undefined),
  }
}

export function health(head: TimedBlock, readHeight: number, sender: Sender, checkpoint?: Checkpoint): ChainHealth {
  const signer = { account: sender.account, balance: checkpoint?.account.free.toString() }
  return { finalizedHeight: head.height, finalizedTime: head.time, readHeight, signer }
}

/** Guards one step of a pass, so that a fault on one chain leaves the other's work to go on. */
export function guarded<In, Out>(
  code: keyof typeof PROBLEMS,
  log: Logger,
  step: (beat: Heartbeat, input: In) => Promise<Out>,
): (beat: Heartbeat, input: In) => Promise<Out | undefined> {
  const warning = createRetryWarning(log, PROBLEMS[code])
  return async (beat, input) => {
    try {
      const result = await step(beat, input)
      warning.succeeded()
      return result
    } catch (error) {
      if (error instanceof FatalError || error instanceof TypeORMError) throw error
      warning.failed(error)
      beat.problems.push(problem(code))
      return undefined
    }
  }
}
