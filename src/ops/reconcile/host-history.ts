import type { DataSource } from 'typeorm'
import { createBlockFinder } from '../../chain/block-finder'
import { createChain, timed } from '../../chain/chain'
import type { Rpc } from '../../chain/rpc'
import type { HostChainSettings } from '../../config/settings'
import { createHistory } from '../../orders/host/history'
import { readCoverage } from '../../orders/host/journal'
import type { Product } from '../../orders/products/product'
import type { AccountId } from '../../support/account'
import { FatalError } from '../../support/errors'
import type { Logger } from '../../support/log'

/** What the scratch database's journal covers. */
export interface HostReading {
  height: number
  /** A payment made before this time may have verdicts that the node has pruned. */
  knownSince: number
}

interface Options {
  settings: HostChainSettings
  products: Product[]
  scratch: DataSource
  rpc: Rpc
  registrars: AccountId[]
  log: Logger
}

/** Reads every transaction of the registrars since the first payment into the scratch database's journal. */
export async function readHostHistory(options: Options): Promise<HostReading> {
  const { settings, products, scratch, rpc, registrars, log } = options
  const { explorerUrl, previousRegistrars, retiredAt = {} } = settings
  if (registrars.length === 0) {
    throw new FatalError('The processor has never reached the host chain. Let it, or add --seller-only.')
  }
  const chain = createChain(rpc)
  const finder = createBlockFinder({ chain, explorerUrl, log })
  const proofs = products.map(({ proof }) => proof)
  const head = await timed(await chain.stateAt(await chain.finalized()))
  const [{ first }] = await scratch.query<[{ first: Date | null }]>('SELECT min(paid_at) AS first FROM payment')

  let knownSince = 0
  for (const signer of new Set([...registrars, ...previousRegistrars])) {
    const retired = previousRegistrars.includes(signer)
    const history = createHistory({ signer, retired, retiredAt: retiredAt[signer], chain, finder, proofs, db: scratch })
    await history.follow(head)
    if (first) await history.readBack(head, first.getTime())
    knownSince = Math.max(knownSince, (await readCoverage(scratch.manager, signer))?.since ?? head.time)
  }
  return { height: head.height, knownSince }
}
