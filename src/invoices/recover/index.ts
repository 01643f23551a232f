// Finds the money at a key's invoice addresses with no store and no index, and moves it.
import { hexToU8a } from '@polkadot/util'
import type { Chain } from '../../chain/chain'
import { FatalError, messageOf } from '../../support/errors'
import { silentLog } from '../../support/log'
import { startLoop } from '../../support/loop'
import { type HoldersOptions, readHolders } from './holders'
import { createMover, type MoverOptions } from './move'
import { type FoundAddress, type Range, type SearchOptions, searchRange } from './search'
import type { Finding } from './survey'

export { createMover, type Transfer } from './move'
export type { FoundAddress, Range } from './search'
export { storedOutside } from './stored'
export { type Finding, type LeftReason, survey } from './survey'

/** The addresses of the range that may hold a token. `survey` says what they do hold. */
export async function findAddresses(
  chain: Chain,
  range: Range,
  options: HoldersOptions & SearchOptions & { alsoTry?: FoundAddress[] },
): Promise<FoundAddress[]> {
  const holders = await readHolders(chain, options)
  const found = await searchRange(range, holders, options)
  const known = new Set(found.map(({ address }) => address))
  const others = options.alsoTry?.filter(({ address }) => !known.has(address) && holders.mayHave(hexToU8a(address)))
  return [...found, ...(others ?? [])]
}

export interface MoveOptions extends MoverOptions {
  signal?: AbortSignal
}

const POLL_MS = 1000

/** Moves all that may be taken, in as many transactions as that needs, and gives what stays. */
export async function moveMoney(options: MoveOptions): Promise<Finding[]> {
  const { chain, stallMs, signal, log = silentLog } = options
  const mover = createMover(options)
  let seen = { height: -1, at: Date.now() }
  let stays: Finding[] = []

  const loop = startLoop(async () => {
    signal?.throwIfAborted()
    let trouble = 'The chain has stopped finalizing blocks.'
    try {
      const { height } = await chain.finalized()
      const result = await mover.step()
      if (result) {
        stays = result
        return void loop.stop()
      }
      if (height > seen.height) seen = { height, at: Date.now() }
    } catch (error) {
      if (error instanceof FatalError) throw error
      trouble = `The chain cannot be read: ${messageOf(error)}.`
      log.warn(`${trouble} Will retry`)
    }
    if (Date.now() - seen.at > stallMs) throw new FatalError(`${trouble} Run this again later: nothing is sent twice.`)
  }, POLL_MS)

  const stopListening = chain.rpc.onFinalized(loop.wake)
  await loop.done.finally(stopListening)
  return stays
}
