import { stringToHex } from '@polkadot/util'
import pMap from 'p-map'
import type { DataSource } from 'typeorm'
import { type Chain, CONCURRENT_READS, unlessForgotten } from '../chain/chain'
import type { SellerChainSettings } from '../config/settings'
import type { Problem } from '../db/heartbeat'
import { recordPrefix } from '../remark/record'
import { keyChange, SETTING } from '../settlement/key-change'
import type { AccountId } from '../support/account'

interface Options {
  db: DataSource
  chain: Chain
  payer: AccountId
  settings: Pick<SellerChainSettings, 'keysCheckedTo'>
}

/** `height` is the index's last finalized block, and `since` the one at which it first caught up under this payer. */
export type ForgottenKeyGuard = (at: { height: number; since: number }) => Promise<Problem | undefined>

interface Order {
  id: string
  block: number
}

/** An order that is older than this is asked about, and not looked for. */
const SEARCHED_BLOCKS = 1000

// The operator's word counts only for the block of an order, as it was asked for, so that no number covers orders to come.
const IN_DOUBT = `
  WITH unseen AS MATERIALIZED (
    SELECT id, block_height FROM payment WHERE state = 'Received' AND finalized_at IS NULL AND block_height <= $3
  )
  SELECT id, block_height AS block FROM unseen
   WHERE block_height < coalesce(
           (SELECT block_height FROM seller_record WHERE signer = $1 ORDER BY id LIMIT 1), $3 + 1)
     AND (block_height > $2 OR NOT EXISTS (SELECT FROM payment WHERE block_height = $2 AND op_id IS NOT NULL))
   ORDER BY block_height`

/** Whether anybody wrote a record of one of these orders in the blocks after the first, or the node cannot say. */
async function mayHaveRecord(chain: Chain, orders: Order[], from: number, to: number): Promise<boolean> {
  const prefixes = orders.map(({ id }) => stringToHex(recordPrefix(id)).slice(2))
  async function search(height: number): Promise<boolean> {
    const { hash } = await chain.blockAt(height)
    const body = await chain.rpc.call<{ block: { extrinsics: string[] } } | null>('chain_getBlock', [hash])
    return body?.block.extrinsics.some((bytes) => prefixes.some((prefix) => bytes.includes(prefix))) ?? true
  }
  const heights = Array.from({ length: to - from }, (_, i) => from + 1 + i)
  return (await unlessForgotten(pMap(heights, search, { concurrency: CONCURRENT_READS })))?.includes(true) ?? true
}

/**
 * An index that lacks an earlier key finds the orders open that this key ended, and would serve them again. That can be any
 * order that it has never seen open, from before it caught up under the present payer and that payer's first record. The blocks
 * since a recent one are searched for a record of it, whoever signed that. About any other, the operator is asked.
 */
export function createForgottenKeyGuard({ db, chain, payer, settings }: Options): ForgottenKeyGuard {
  let searched: { ids: string; found: boolean } | undefined

  async function areSuspect(orders: Order[], from: number, height: number): Promise<boolean> {
    const ids = orders.map(({ id }) => id).join()
    if (searched?.ids !== ids) {
      const found = height - from > SEARCHED_BLOCKS || (await mayHaveRecord(chain, orders, from, height))
      searched = { ids, found }
    }
    return searched.found
  }

  return async ({ height, since }) => {
    const orders = await db.query<Order[]>(IN_DOUBT, [payer, settings.keysCheckedTo ?? -1, Math.min(height, since)])
    const [first, last] = [orders[0], orders.at(-1)]
    if (!first || !last || !(await areSuspect(orders, first.block, height))) return undefined
    return keyChange(
      'Orders are open from before the payer key’s first use. If unlisted keys served this treasury, list them in ' +
        `${SETTING.seller} and ${SETTING.host}, and run \`seller-squid reindex\`. ` +
        `If not, set SELLER_KEYS_CHECKED_TO=${last.block}.`,
    )
  }
}
