// The part of the migration OneShape that needs the chain: which of several payer keys signed each stored record.
import pMap from 'p-map'
import type { DataSource } from 'typeorm'
import { CONCURRENT_READS } from '../chain/chain'
import type { Rpc } from '../chain/rpc'
import { isSignedBy } from '../chain/signed-by'
import type { AccountId } from '../support/account'
import { FatalError, messageOf } from '../support/errors'
import type { Logger } from '../support/log'

interface Options {
  db: DataSource
  rpc: Rpc
  payers: AccountId[]
  /** The index's last finalized block. */
  finalized: number
  log: Logger
}

interface Unsigned {
  height: number
  hash: string
  /** The extrinsic's place in its block. */
  index: number
  ids: string[]
}

const UNSIGNED = `
  SELECT block_height AS height, block_hash AS hash, split_part(id, '-', 3)::int AS index, array_agg(id) AS ids
    FROM seller_record WHERE signer IS NULL GROUP BY 1, 2, 3`

/** After it, every record has its signer. If it is interrupted, the next call goes on from there. */
export async function fillSigners({ db, rpc, payers, finalized, log }: Options): Promise<void> {
  async function fill({ height, hash, index, ids }: Unsigned): Promise<void> {
    const body = await rpc.call<{ block: { extrinsics: string[] } } | null>('chain_getBlock', [hash])
    // A fork has taken the block, and the indexer is about to delete its rows.
    if (!body && height > finalized) return
    const extrinsic = body?.block.extrinsics[index]
    const signer = extrinsic && payers.find((key) => isSignedBy(extrinsic, key))
    if (!signer) throw new Error(`the node does not have the transaction in block ${height}`)
    await db.query('UPDATE seller_record SET signer = $1 WHERE id = ANY($2)', [signer, ids])
  }

  const unsigned = await db.query<Unsigned[]>(UNSIGNED)
  if (unsigned.length === 0) return
  log.info({ transactions: unsigned.length }, 'Reading who signed the stored records, once')
  await pMap(unsigned, fill, { concurrency: CONCURRENT_READS }).catch((error: unknown) => {
    throw new FatalError(
      `Cannot read who signed the stored records (${messageOf(error)}). Give SELLER_RPC_URL a node that has the old blocks.`,
    )
  })
}
