// How far the processors have come, as the store knows it. Ages go by the database's clock, which all its users share.
import type { DataSource } from 'typeorm'
import type { ShownToken } from '../../support/token'
import type { ChainTime } from '../chain-clock'
import type { Invoice, Till } from '../invoice'
import { isFresh as isStarknetFresh } from '../starknet/offer'

export const PROGRESS_COLUMNS = `
  ALTER TABLE invoices.till
    -- When a processor that had caught up last judged the invoices.
    ADD judged_at timestamptz,
    -- The invoices up to this afterHeight may still wait for blocks to be read again.
    ADD unread_up_to integer NOT NULL DEFAULT -1,
    ADD chain_time jsonb,
    ADD chain_time_at timestamptz,
    -- Every asset that a processor has watched, by its id.
    ADD assets jsonb NOT NULL DEFAULT '{}';
  ALTER TABLE invoices.till ALTER judged_at SET DEFAULT now();
  UPDATE invoices.till SET assets = coalesce((
    SELECT jsonb_object_agg(token->>'assetId', token - 'minimum')
      FROM jsonb_array_elements(till->'tokens') token WHERE token ? 'assetId'), '{}');

  -- The assets that were watched while the cursor came so far. With any more, its blocks are judged again.
  ALTER TABLE invoices.cursor ADD assets bigint[];
`

/** What a processor has said holds for this long. */
const GOOD_FOR_MS = 60_000
/** How often it says so again. */
export const REPEAT_MS = 10_000

const age = (column: string): string => `(1000 * extract(epoch FROM clock_timestamp() - ${column}))::float8`

/** For a SELECT from `invoices.till`. */
export const PROGRESS = `json_build_object('judgedAge', ${age('judged_at')}, 'unreadUpTo', unread_up_to,
  'chainTime', chain_time, 'chainTimeAge', ${age('chain_time_at')}, 'assets', assets)`

export interface ProgressRow {
  judgedAge: number | null
  unreadUpTo: number
  chainTime: ChainTime | null
  chainTimeAge: number | null
  assets: Record<string, ShownToken>
}

const isFresh = (ms: number | null): ms is number => ms !== null && Math.abs(ms) <= GOOD_FOR_MS

export function progressOf(row: ProgressRow): Pick<Till, 'progress' | 'knownAssets'> {
  const { judgedAge, unreadUpTo, chainTime, chainTimeAge, assets } = row
  const now = chainTime?.now !== undefined && isFresh(chainTimeAge) ? chainTime.now + chainTimeAge : undefined
  return {
    progress: { isCurrent: isFresh(judgedAge), unreadUpTo, chainTime: chainTime ? { ...chainTime, now } : undefined },
    knownAssets: Object.values(assets),
  }
}

export interface Report {
  genesisHash: string
  /** The chain's finalized height, however far the index has come. */
  height: number
  chainTime: ChainTime
  assets: ShownToken[]
  /** Set when the invoices have just been judged by an index that has caught up. */
  judged?: { unreadUpTo: number }
}

const WRITE = `
  UPDATE invoices.till
     SET height = greatest(height, $2), assets = assets || $4,
         chain_time = CASE WHEN $2 >= height THEN $3 ELSE chain_time END,
         chain_time_at = CASE WHEN $2 >= height THEN clock_timestamp() ELSE chain_time_at END,
         judged_at = CASE WHEN $5::int IS NULL THEN judged_at ELSE clock_timestamp() END,
         unread_up_to = coalesce($5, unread_up_to)
   WHERE till->>'genesisHash' = $1`

/** It opens no till. A twin that is behind takes nothing back of what another has said. */
export async function writeProgress(db: DataSource, report: Report): Promise<void> {
  const { genesisHash, height, chainTime, assets, judged } = report
  const byId = Object.fromEntries(assets.map(({ name, assetId, decimals }) => [assetId, { name, assetId, decimals }]))
  await db.query(WRITE, [genesisHash, height, chainTime, byId, judged?.unreadUpTo ?? null])
}

/** For a processor that stops. A twin that goes on soon says otherwise. */
export async function noteStopped(db: DataSource): Promise<void> {
  await db.query('UPDATE invoices.till SET judged_at = NULL, chain_time_at = NULL')
}

/** Whether the shop's invoices show what the chain has: a processor runs, and has caught up. */
export const isUpToDate = (till: Till | undefined): boolean => till?.progress?.isCurrent === true

/** Whether either chain may have a payment, or anything else, that this invoice does not show yet. */
export function mayBeOutOfDate({ terms, status }: Invoice, { progress, starknet }: Till): boolean {
  if (!progress) return false
  const { isCurrent, unreadUpTo, chainTime } = progress
  const awaitsStarknet = status === 'New' && terms.starknet !== undefined
  const trails = starknet !== undefined && !isStarknetFresh(starknet, chainTime?.atLeast ?? 0)
  return !isCurrent || terms.afterHeight <= unreadUpTo || (awaitsStarknet && trails)
}
