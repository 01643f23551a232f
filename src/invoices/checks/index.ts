import { randomInt } from 'node:crypto'
import type { DataSource } from 'typeorm'
import { readAccount } from '../../chain/balance'
import type { Network } from '../../chain/examine'
import { createSigner } from '../../chain/signer'
import { isUnredeemable } from '../../config/presets'
import type { InvoiceSettings, Settings, SigningKeys } from '../../config/settings'
import { fixFor } from '../../db/pool/errors'
import { serverVersion } from '../../db/version'
import type { Clock } from '../../support/clock'
import { FatalError, messageOf } from '../../support/errors'
import { fail, type Finding, ok, warn } from '../../support/finding'
import { silentLog } from '../../support/log'
import { hasKey, isDue, whyNotHeld } from '../identity/claim'
import { createRates } from '../rates'
import { hasDollarRate } from '../rates/pairs'
import { countHeld, type RateStatus, readRates } from '../reports/figures'
import type { InvoiceStore } from '../store'
import { readClaim } from '../store/identity'
import { NoStore, OldStore } from '../store/missing'
import { readTill } from '../store/till'
import { webhookFigures } from '../webhooks'

const STORE = 'invoice store'

interface Question {
  keys: SigningKeys
  openStore(): Promise<InvoiceStore>
  /** The index's database and the seller chain, where they answer. */
  index?: DataSource
  seller?: Network
}

/** A lock is a database's own, so this sees through two names for one server, and through a pooler. */
function isSameDatabase(a: DataSource, b: DataSource): Promise<boolean> {
  const key = randomInt(2 ** 47)
  return a.transaction(async (tx) => {
    await tx.query('SELECT pg_advisory_xact_lock($1)', [key])
    return !(await b.query<[{ free: boolean }]>('SELECT pg_try_advisory_xact_lock($1) AS free', [key]))[0].free
  })
}

async function checkWaiting(store: InvoiceStore): Promise<Finding[]> {
  const findings: Finding[] = []
  const held = Object.entries(await countHeld(store)).map(([reason, count]) => `${count} for ${reason}`)
  if (held.length > 0) {
    findings.push(
      warn('invoices', `Invoices have money held: ${held.join(', ')}.`, 'See `seller-squid orders --held`.'),
    )
  }
  const { pending, failing, givenUp } = await webhookFigures(store.db)
  const message = `Events that wait: ${pending}. Endpoints that fail: ${failing}. Events given up in the last day: ${givenUp}.`
  const fix = 'The desk, at /desk, shows each event’s last error, and can send it again.'
  return [...findings, failing + givenUp > 0 ? warn('shop’s webhooks', message, fix) : ok('shop’s webhooks', message)]
}

/** Only the processor can tell whether a key that has signed has had a store, or has only sold names. */
async function checkEmpty({ keys, seller }: Question, message: string): Promise<Finding> {
  const { account } = await createSigner(keys.payerSuri)
  // A node that fails here is reported by the checks of the chain.
  const payer = seller && (await readAccount(seller.state, account).catch(() => undefined))
  if (!payer?.nonce) return ok(STORE, message)
  return warn(
    STORE,
    'There is none with invoices here, but the payer key has been used. If it has had a store, a new one makes no invoices.',
    'Set DATA_DIR or INVOICES_DB to that store, or run `seller-squid restore FILE` with its newest backup.',
  )
}

export async function checkStore(question: Question): Promise<Finding[]> {
  const { openStore, index, seller } = question
  try {
    const store = await openStore()
    await store.db.query('DELETE FROM invoices.invoice WHERE false')
    if (index && (await isSameDatabase(index, store.db))) {
      const message = 'It is the database of the index, so a re-index would lose every invoice.'
      return [fail(STORE, message, 'Set INVOICES_DB to another, and move the invoices with `backup` and `restore`.')]
    }
    const till = await readTill(store.db)
    // A node that fails here is reported by the checks of the chain.
    const genesisHash = await seller?.chain.genesisHash().catch(() => undefined)
    if (till && genesisHash && till.genesisHash !== genesisHash) {
      return [fail(STORE, 'It belongs to another chain.', 'Correct INVOICES_DB or SELLER_RPC_URL.')]
    }
    const claim = await readClaim(store.db)
    const refusal = claim && !hasKey(claim) && !isDue(claim) && whyNotHeld(claim, Infinity)
    if (refusal) return [fail(STORE, 'It does not have the payer key.', refusal)]
    const message = `Postgres ${serverVersion(store.db)} answers, takes writes, and is up to date.`
    return [till ? ok(STORE, message) : await checkEmpty(question, message), ...(await checkWaiting(store))]
  } catch (error) {
    if (error instanceof NoStore)
      return [await checkEmpty(question, 'There is none in DATA_DIR yet. The first start makes one.')]
    if (error instanceof OldStore) {
      return [
        warn(
          STORE,
          error.message,
          'Stop the earlier version. The first start of this one backs it up and applies them.',
        ),
      ]
    }
    const fix = error instanceof FatalError ? 'Do as that says, and run `doctor` again.' : fixFor(error, 'INVOICES_DB')
    return [fail(STORE, messageOf(error), fix)]
  }
}

function describeRates(currency: string, quotes: RateStatus[]): Finding[] {
  const priced = quotes.flatMap(({ token, rate }) => (rate ? `1 ${token} for ${rate}` : []))
  const lacking = quotes.filter(({ rate }) => !rate)
  return [
    ...(priced.length > 0 ? [ok('rates', `An invoice in ${currency} takes ${priced.join(', ')}.`)] : []),
    ...lacking.map(({ token, problem }) =>
      warn(
        'rates',
        `An invoice in ${currency} cannot be paid in ${token}. ${problem ?? 'It has no rate.'}`,
        `${problem ? 'Check' : 'Set'} RATES_URL, or add ${token}/${currency}:RATE to RATES.`,
      ),
    ),
  ]
}

/** Asks the price service, if there is one and RATES leaves a token without a rate. */
export async function checkRates(
  { seller }: Settings,
  { rates: settings, starknet }: InvoiceSettings,
  { network, clock }: { network: Network | undefined; clock: Clock },
): Promise<Finding[]> {
  const own = seller.token ?? network?.token.name
  const chain = { name: seller.name, genesisHash: network?.genesisHash ?? '' }
  const { assets = [] } = seller
  const unpriced = assets.filter(
    ({ name, assetId }) => isUnredeemable(chain, assetId) && !hasDollarRate(settings.fixed, name),
  )
  const others = [...assets.filter((asset) => !unpriced.includes(asset)), ...(starknet?.tokens ?? [])].map(
    ({ name }) => name,
  )
  const names = [...new Set([...(own ? [own] : []), ...others])]
  const rates = createRates({ settings, tokens: async () => names, clock, log: silentLog, waitMs: 30_000 })
  const quotes = await readRates(rates, settings)
  const quotesIn = (currency: string): RateStatus[] => quotes.filter((each) => each.currency === currency)
  return [
    ...[...new Set(quotes.map(({ currency }) => currency))].flatMap((each) => describeRates(each, quotesIn(each))),
    ...unpriced.map(({ name }) =>
      warn(
        'rates',
        `No invoice takes ${name}: its issuer no longer redeems it on this chain.`,
        `To take it all the same, add ${name}/USD:RATE to RATES.`,
      ),
    ),
  ]
}
