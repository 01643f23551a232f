// Deposits and outflows as rows, and back.
import type { EntityManager } from 'typeorm'
import type { AccountId } from '../../support/account'
import type { Bar, Deposit, Outflow } from './history'

export type At<T> = T & { address: AccountId }

/** An outflow with the key that signed its record, if it has one. */
export type SignedOutflow = Outflow & { signer?: AccountId }

/** What happened at addresses in some blocks. */
export interface Activity {
  deposits: At<Deposit>[]
  outflows: At<SignedOutflow>[]
}

interface Row {
  id: string
  address: AccountId
  height: number
  time: number
  extrinsic_hash?: string | null
  planck: string
  asset_id?: string | null
}

export type DepositRow = Row & { sender?: AccountId | null; barred?: Bar | null }
export type OutflowRow = Row & {
  reason: Outflow['reason']
  receiver?: AccountId | null
  ref?: string | null
  failure?: string | null
  signer?: AccountId | null
}

function toRow({ id, address, height, time, extrinsicHash, amount }: At<Deposit | Outflow>): Row {
  const money = { planck: `${amount.planck}`, asset_id: amount.assetId?.toString() }
  return { id, address, height, time, extrinsic_hash: extrinsicHash, ...money }
}

function fromRow({ id, height, time, extrinsic_hash, planck, asset_id }: Row): Omit<Deposit, 'from'> {
  const amount = { planck: BigInt(planck), assetId: asset_id ? Number(asset_id) : undefined }
  return { id, height, time, extrinsicHash: extrinsic_hash ?? undefined, amount }
}

export const toDeposit = (row: DepositRow): Deposit => ({
  ...fromRow(row),
  from: row.sender ?? undefined,
  barred: row.barred ?? undefined,
})

export function toOutflow(row: OutflowRow): Outflow {
  const { reason, receiver, ref, failure } = row
  return { ...fromRow(row), reason, to: receiver ?? undefined, ref: ref ?? undefined, failure: failure ?? undefined }
}

/** Inserts the rows that are not there yet, and returns them. */
export async function insertActivity(tx: EntityManager, all: Activity[]): Promise<{ table: string; id: string }[]> {
  const tables: Record<string, (DepositRow | OutflowRow)[]> = {
    address_deposit: all.flatMap(({ deposits }) =>
      deposits.map((each) => ({ ...toRow(each), sender: each.from, barred: each.barred })),
    ),
    address_outflow: all.flatMap(({ outflows }) =>
      outflows.map((each) => {
        const { reason, to, ref, failure, signer } = each
        return { ...toRow(each), reason, receiver: to, ref, failure, signer }
      }),
    ),
  }
  const inserted = []
  for (const [table, rows] of Object.entries(tables)) {
    if (rows.length === 0) continue
    const ids = await tx.query<{ id: string }[]>(
      `INSERT INTO ${table} SELECT * FROM json_populate_recordset(NULL::${table}, $1) ON CONFLICT DO NOTHING RETURNING id`,
      [JSON.stringify(rows)],
    )
    inserted.push(ids.map(({ id }) => ({ table, id })))
  }
  return inserted.flat()
}
