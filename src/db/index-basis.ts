import type { DataSource } from 'typeorm'
import { readAccount } from '../chain/balance'
import { createChain, unlessForgotten } from '../chain/chain'
import type { Rpc } from '../chain/rpc'
import { hasHost, type Retirements, type Settings } from '../config/settings'
import { type AccountId, formatAccount } from '../support/account'
import { UsageError } from '../support/errors'
import { readIndexTop } from './indexed-head'

/** The settings that decide which transfers and remarks the index holds. */
export interface IndexBasis {
  startBlock: number
  treasury: AccountId
  /** These two are missing with HOST_CHAIN=off. */
  protName?: string
  destination?: string
  payers: AccountId[]
  retiredAt?: Retirements
}

type Fixed = Exclude<keyof IndexBasis, 'payers' | 'retiredAt'>

const SETTINGS: Record<Fixed, string> = {
  startBlock: 'SELLER_START_BLOCK',
  treasury: 'SELLER_TREASURY',
  protName: 'REMARK_PROT_NAME',
  destination: 'HOST_CHAIN (by its destination)',
}

export function indexBasis(settings: Settings, ...current: AccountId[]): IndexBasis {
  const { seller } = settings
  const protocol = hasHost(settings) ? settings.protocol : {}
  const payers = [...new Set([...current, ...seller.previousPayers])]
  return { ...protocol, startBlock: seller.startBlock, treasury: seller.treasury, payers, retiredAt: seller.retiredAt }
}

/** Whether the index makes orders of purchases, as it does only with a host chain. */
export const takesOrders = ({ protName }: IndexBasis): boolean => protName !== undefined

/** The differences that need no key or node to be seen. */
export function changedSettings(stored: IndexBasis, wanted: IndexBasis): string[] {
  if (takesOrders(stored) !== takesOrders(wanted)) {
    return [
      takesOrders(stored)
        ? 'HOST_CHAIN was not off, and orders need their host. Change it back, or let the open orders end and use a new database.'
        : 'HOST_CHAIN was off, so no purchase became an order. Change it back, or use a new database.',
    ]
  }
  return (Object.keys(SETTINGS) as Fixed[])
    .filter((field) => stored[field] !== wanted[field])
    .map((field) => `${SETTINGS[field]} was ${stored[field]}. Change it back, or use a new database.`)
}

export function refuseBasis(faults: string[]): void {
  if (faults.length > 0)
    throw new UsageError(['This database was indexed with other settings:', ...faults].join('\n  '))
}

/** Whether a key had signed by a block. A twin that started first may have signed with it since, if only a claim. */
async function hadSigned(key: AccountId, height: number, seller: Rpc): Promise<boolean> {
  if ((await seller.call<number>('system_accountNextIndex', [formatAccount(key)])) === 0) return false
  const chain = createChain(seller)
  if (height > (await chain.finalized()).height) return true
  const then = chain.blockAt(height).then(async (block) => readAccount(await chain.stateAt(block), key))
  return (await unlessForgotten(then))?.nonce !== 0
}

/**
 * How the settings do not fit the blocks already indexed. Those are never read again, so a payment that the old
 * settings passed over would be lost, and a refund that they passed over would be sent a second time.
 */
export async function basisFaults(
  db: DataSource,
  stored: IndexBasis,
  wanted: IndexBasis,
  seller: Rpc,
): Promise<string[]> {
  const faults = changedSettings(stored, wanted)
  for (const payer of stored.payers.filter((each) => !wanted.payers.includes(each))) {
    faults.push(`${formatAccount(payer)} was a payer key. List it in SELLER_PREVIOUS_PAYERS.`)
  }
  for (const payer of wanted.payers.filter((each) => !stored.payers.includes(each))) {
    if (!(await hadSigned(payer, await readIndexTop(db), seller))) continue
    faults.push(`${formatAccount(payer)} was no payer key, and what it has signed was not indexed. Use a new database.`)
  }
  return faults
}

/** How the blocks at which payer keys are now retired do not fit the records that the index holds, or has passed over. */
export async function retirementFaults(db: DataSource, stored: IndexBasis, wanted: IndexBasis): Promise<string[]> {
  const faults: string[] = []
  for (const payer of wanted.payers) {
    const [before, now] = [stored.retiredAt?.[payer] ?? Infinity, wanted.retiredAt?.[payer] ?? Infinity]
    if (before === now) continue
    const [{ last }] = await db.query<[{ last: number | null }]>(
      // Of an invoice's records, only those of `recover` still count once their key is retired.
      `SELECT greatest((SELECT max(block_height) FROM seller_record WHERE signer = $1),
                       (SELECT max(height) FROM address_outflow WHERE signer = $1 AND reason NOT IN ('recovered', 'uncounted'))) AS last`,
      [payer],
    )
    const address = formatAccount(payer)
    if (last !== null && last > now) {
      faults.push(
        `${address} has a record in block ${last}. Retire it no earlier, or, if that one is forged, use a new database.`,
      )
    } else if (now > before && (await readIndexTop(db)) > before) {
      faults.push(
        `${address} was retired at block ${before}, and what it signed later was not indexed. Use a new database.`,
      )
    }
  }
  return faults
}
