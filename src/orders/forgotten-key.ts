import type { DataSource } from 'typeorm'
import type { SellerChainSettings } from '../config/settings'
import type { Problem } from '../db/heartbeat'
import { keyChange, SETTING } from '../settlement/key-change'
import type { AccountId } from '../support/account'

/**
 * A re-index that lacks an earlier key finds the orders open that this key ended, and would serve them again. So it asks
 * about any order that it has never seen open, and that is from over a day before the present payer's first record.
 * Records with no signer were stored by the first release, and count as the present payer's.
 */
export async function forgottenKeyProblem(
  db: DataSource,
  { payer, now, height }: { payer: AccountId; now: number; height: number },
  { firstPayer, keysCheckedTo = -1 }: SellerChainSettings,
): Promise<Problem | undefined> {
  if (firstPayer) return undefined
  const [{ block }] = await db.query<[{ block: number | null }]>(
    `WITH unseen AS MATERIALIZED (
       SELECT paid_at, block_height FROM payment
        WHERE state = 'Received' AND finalized_at IS NULL AND block_height > $2 AND block_height <= $3
          AND paid_at < $4::timestamptz - interval '1 day'
     )
     SELECT max(block_height) AS block FROM unseen WHERE paid_at < coalesce(
       (SELECT time FROM seller_record WHERE signer = $1 OR signer IS NULL ORDER BY id LIMIT 1), $4
     ) - interval '1 day'`,
    [payer, keysCheckedTo, height, new Date(now)],
  )
  if (block === null) return undefined
  return keyChange(
    'Orders are open from over a day before the payer key’s first use. If unlisted keys served this treasury, list them ' +
      `in ${SETTING.seller} and ${SETTING.host}, and use a new database. If not, set SELLER_KEYS_CHECKED_TO=${block}.`,
  )
}
