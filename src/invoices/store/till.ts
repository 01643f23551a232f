import type { DataSource } from 'typeorm'
import type { InvoiceSettings } from '../../config/settings'
import { FatalError } from '../../support/errors'
import type { Till } from '../invoice'
import { hasDollarRate } from '../rates/pairs'
import { PROGRESS, progressOf, type ProgressRow } from './progress'
import { revived, toJson } from './rows'

export async function readTill(db: Pick<DataSource, 'query'>): Promise<Till | undefined> {
  type Row = { till: object; height: number; starknet: Till['starknet'] | null; progress: ProgressRow }
  const [row] = await db.query<Row[]>(
    `SELECT till, height, (SELECT till FROM invoices.starknet) AS starknet, ${PROGRESS} AS progress FROM invoices.till`,
  )
  if (!row) return undefined
  const { till, height, starknet, progress } = row
  return { ...revived<Till>(till), ...progressOf(progress), height, starknet: starknet ?? undefined }
}

/** Undefined until a processor has read Starknet. */
export async function readStarknetTill(
  db: Pick<DataSource, 'query'>,
  lock: 'FOR UPDATE' | '' = '',
): Promise<Till['starknet']> {
  return (await db.query<{ till: Till['starknet'] }[]>(`SELECT till FROM invoices.starknet ${lock}`))[0]?.till
}

/**
 * The till with only what a new invoice may ask for. The store remembers Starknet after it has been turned off. Rates go
 * by name, so a token that is not redeemed would pass for its namesake, unless the operator has given it a rate.
 */
export const asOffered = (till: Till, invoices: InvoiceSettings | undefined): Till => ({
  ...till,
  tokens: till.tokens.filter(
    ({ name, unredeemable }) => !unredeemable || hasDollarRate(invoices?.rates.fixed ?? [], name),
  ),
  starknet: invoices?.starknet && till.starknet,
})

/** A store serves one chain for good. A twin that is behind does not lower the height. */
export async function writeTill(db: DataSource, { height, ...till }: Till): Promise<void> {
  const written = await db.query<unknown[]>(
    `INSERT INTO invoices.till AS t (till, height) VALUES ($1, $2)
     ON CONFLICT (singleton) DO UPDATE SET till = $1, height = greatest(t.height, $2)
       WHERE t.till->'genesisHash' = excluded.till->'genesisHash'
     RETURNING 1`,
    [toJson(till), height],
  )
  if (written.length === 0) {
    throw new FatalError('The invoice store belongs to another chain. Correct INVOICES_DB or SELLER_RPC_URL.')
  }
}
