// What a reading of Starknet looks for. Twins share one reading, so none may pass over what another has offered.
import type { EntityManager } from 'typeorm'
import type { Watch } from '../../starknet/erc20'
import type { Felt } from '../../support/felt'
import type { StarknetTill } from './types'

interface Pair {
  receiver: Felt
  contract: Felt
}

const LAST_OFFER = 'ORDER BY receiver DESC, contract DESC, until DESC LIMIT 1'

// It steps through the index from one pair's last offer to the next pair's, so its cost does not grow with the invoices.
// What a reorg can still take back has to be found again.
const OUTSTANDING = `
  WITH RECURSIVE offer AS (
    (SELECT receiver, contract, until FROM invoices.starknet_amount ${LAST_OFFER})
    UNION ALL
    SELECT next.* FROM offer, LATERAL (
      SELECT receiver, contract, until FROM invoices.starknet_amount
       WHERE (receiver, contract) < (offer.receiver, offer.contract) ${LAST_OFFER}) next
  )
  SELECT receiver, contract FROM offer WHERE until >= $1
  UNION SELECT receiver, contract FROM invoices.starknet_transfer WHERE chain_id = $2 AND height > $3 AND NOT gone`

/** The addresses and tokens of amounts that can still be paid, and of transfers that are not yet on L1. */
export const outstanding = (db: Pick<EntityManager, 'query'>, till: StarknetTill): Promise<Pair[]> =>
  db.query<Pair[]>(OUTSTANDING, [till.read?.time ?? 0, till.chainId, till.safeHeight])

type Offering = Pick<StarknetTill, 'address' | 'tokens'>

const pairsOf = (offering: Offering | undefined): Pair[] =>
  offering?.tokens.map(({ contract }) => ({ receiver: offering.address, contract })) ?? []

/** The stored till is among them, since invoices are made from it during the reading. */
export async function watchesOf(
  db: Pick<EntityManager, 'query'>,
  settings: Offering | undefined,
  stored: StarknetTill | undefined,
): Promise<Watch[]> {
  const watched = new Map<Felt, Set<Felt>>()
  const pairs = [...pairsOf(settings), ...pairsOf(stored), ...(stored ? await outstanding(db, stored) : [])]
  for (const { receiver, contract } of pairs) watched.set(receiver, (watched.get(receiver) ?? new Set()).add(contract))
  return [...watched].map(([address, contracts]) => ({ address, contracts: [...contracts] }))
}

const AWAITED = `FROM invoices.invoice WHERE status IN ('New', 'Processing') AND terms ? 'starknet'`

/** Whether an invoice can be paid on Starknet, or cannot end until that has been read. */
export const isAwaited = async (db: Pick<EntityManager, 'query'>): Promise<boolean> =>
  (await db.query<unknown[]>(`SELECT ${AWAITED} LIMIT 1`)).length > 0

/** For a process with no node of Starknet: what the owner has to do, if invoices wait for one. */
export async function whyStranded(db: Pick<EntityManager, 'query'>): Promise<string | undefined> {
  const [{ count }] = await db.query<[{ count: number }]>(`SELECT count(*)::int ${AWAITED}`)
  if (count === 0) return undefined
  return `Starknet is turned off. Open invoices that may have been paid there, and cannot expire until it is read: ${count}.`
}

export const WHEN_STRANDED = 'Set STARKNET_RPC_URL again, without STARKNET_ADDRESS, or mark those invoices.'
