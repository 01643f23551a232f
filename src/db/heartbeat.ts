import type { DataSource } from 'typeorm'
import { hasHost, type Settings } from '../config/settings'

export const PROBLEM_CODES = [
  'Paused',
  'ProcessorDown',
  'DatabaseUnreachable',
  'DiskFull',
  'CatchingUp',
  'BlocksPruned',
  'StartBlockAhead',
  'SellerUnreachable',
  'HostUnreachable',
  'SellerStalled',
  'HostStalled',
  'PayerUnderfunded',
  'RegistrarUnderfunded',
  'RegistrarUnauthorized',
  'KeyChange',
  'TransactionsFailing',
  'SettingsDiffer',
  'NoProgress',
  'InvoiceStoreUnreachable',
  'RereadStuck',
  'StoreNotClaimed',
  'StoreKeysDiffer',
  'ClockWrong',
] as const

/** One reason why a payment made now would not be served. The message is public, so it names no URL. */
export interface Problem {
  code: (typeof PROBLEM_CODES)[number]
  message: string
}

/** The problems that concern only invoices. Orders go on. */
export const INVOICE_PROBLEMS: Problem['code'][] = [
  'InvoiceStoreUnreachable',
  'RereadStuck',
  'StoreNotClaimed',
  'StoreKeysDiffer',
  'ClockWrong',
]

export interface ChainHealth {
  finalizedHeight: number
  /** The finalized block's timestamp, in epoch milliseconds. */
  finalizedTime: number
  /** How far we have read: the index on the seller chain, the registrar's history on the host chain. */
  readHeight: number
  /** The payer or the registrar, as hex, and its free balance in planck. */
  signer: { account: string; balance?: string }
}

/** The settings from which a dapp gets a quote and builds a payment, by their names. */
export type Offer = Record<string, string | number>

export function offerOf(settings: Settings): Offer {
  if (!hasHost(settings)) return { SELLER_TREASURY: settings.seller.treasury, HOST_CHAIN: 'off' }
  const { seller, protocol, terms } = settings
  const priced = (seller.assets ?? []).filter(({ name }) => terms.assetFactors?.has(name))
  const prices = priced.map(({ name, assetId, startBlock }) => [
    name,
    assetId,
    startBlock,
    terms.assetFactors?.get(name),
  ])
  return {
    // Left out when there are none, as a processor that knows no assets leaves it out.
    ...(prices.length > 0 && { ASSET_PRICE_FACTORS: prices.sort().join(' ') }),
    SELLER_TREASURY: seller.treasury,
    REMARK_PROT_NAME: protocol.protName,
    HOST_CHAIN: protocol.destination,
    PRICE_FACTOR: Number(terms.priceFactor),
    HOST_TLDS: terms.tlds.toSorted().join(),
    ENERGY_ENABLED: String(terms.energy.enabled),
    ENERGY_MIN: String(terms.energy.min ?? 0n),
    ENERGY_MAX: String(terms.energy.max),
  }
}

/** What the processor last said of itself. It is all that the API knows of the processor. */
export interface Heartbeat {
  /** Epoch milliseconds. */
  at: number
  problems: Problem[]
  offer?: Offer
  /** The ids of the products that cannot be delivered just now. */
  withdrawn?: string[]
  /** When the index was last known to be caught up, and its height then. */
  caughtUp?: { at: number; height: number }
  /** The height at which it first was under the present payer key. Until then, other keys may have served orders. */
  firstCaughtUp?: { payer: string; height: number }
  /** What the payer must be sent of each token, in planck, for the orders that wait for its money. */
  shortfall?: { planck: string; assetId?: number }[]
  seller?: ChainHealth
  host?: ChainHealth
}

/** A processor that has been silent for this long counts as down. */
const HEARTBEAT_TIMEOUT_MS = 60_000

export async function writeHeartbeat(db: DataSource, heartbeat: Heartbeat): Promise<void> {
  await db.query(
    'INSERT INTO settlement.heartbeat (beat) VALUES ($1) ON CONFLICT (singleton) DO UPDATE SET beat = excluded.beat',
    [heartbeat],
  )
}

export async function readHeartbeat(db: DataSource): Promise<Heartbeat | undefined> {
  const [row] = await db.query<{ beat: Heartbeat }[]>('SELECT beat FROM settlement.heartbeat')
  return row?.beat
}

export const PROCESSOR_DOWN: Problem = { code: 'ProcessorDown', message: 'The processor is not running.' }
export const DATABASE_UNREACHABLE: Problem = { code: 'DatabaseUnreachable', message: 'The database cannot be read.' }

/** The service is operational when this is empty. `advertised` is what an API tells dapps, from settings of its own. */
export function problemsAt(heartbeat: Heartbeat | undefined, now: number, advertised: Offer = {}): Problem[] {
  if (!heartbeat || now - heartbeat.at > HEARTBEAT_TIMEOUT_MS) return [PROCESSOR_DOWN]
  const { problems, offer = advertised } = heartbeat
  const differing = Object.keys(advertised).filter((name) => advertised[name] !== offer[name])
  if (differing.length === 0) return problems
  return [
    ...problems,
    { code: 'SettingsDiffer', message: `The API and the processor differ in ${differing.join(', ')}.` },
  ]
}
