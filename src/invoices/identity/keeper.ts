// Keeps the store's claim and its list of keys up to date, and says when the processor's settings disagree with them.
import { remarkCall } from '../../chain/calls'
import type { ChainState } from '../../chain/chain'
import type { Settings } from '../../config/settings'
import type { Deployment } from '../../db/deployment'
import type { Problem } from '../../db/heartbeat'
import type { ClaimIndex } from '../../indexer/claims'
import { formatClaim } from '../../remark/claim'
import type { Item } from '../../settlement/packing'
import { type AccountId, formatAccount } from '../../support/account'
import type { Clock } from '../../support/clock'
import type { Logger } from '../../support/log'
import type { InvoiceStore } from '../store'
import { addPayerKeys, beginClaim, type PayerKeys, readStoreIdentity, replaceClaim } from '../store/identity'
import { advanced, type Claim, hasKey, isDue, isFirstClaim, renewed, underKey, whyNotHeld } from './claim'

export interface KeeperOptions {
  store: InvoiceStore
  claimIndex: ClaimIndex
  /** Their payer keys are those whose records the index has read. */
  settings: Settings
  deployment: Pick<Deployment, 'sellerGenesis'>
  payer: AccountId
  clock: Clock
  log: Logger
}

/** A finalized block, with the payer's nonce. */
export interface KeyAt {
  state: ChainState
  time: number
  nonce: number
  /** Whether the index has every record up to it. */
  isIndexed: boolean
}

export interface Kept {
  /** The claim, if it is undone as of that block. */
  items: Item[]
  /** Whether the store has its key, or has had one. No other gets a till, and so no other looks ready or is backed up. */
  isEstablished: boolean
  /** The index lacks the records of one of the store's keys, or the payer's is retired: nothing may be judged or sent. */
  isHalted: boolean
}

export interface IdentityKeeper {
  /** Asks the store once for each block. */
  keep(at: KeyAt): Promise<Kept>
  problems(): Problem[]
}

export function createIdentityKeeper(options: KeeperOptions): IdentityKeeper {
  const { store, claimIndex, settings, deployment, payer, clock, log } = options
  const { previousPayers, retiredAt = {}, startBlock } = settings.seller
  const listed = [payer, ...previousPayers]
  let last: { hash: string; isIndexed: boolean; kept: Kept } | undefined
  let problem: Problem | undefined

  function report(next: Problem | undefined): void {
    if (next && next.message !== problem?.message) log.warn(next.message)
    problem = next
  }

  function keyFault(keys: PayerKeys): string | undefined {
    if (typeof keys[payer] === 'number') {
      return `The payer key was retired at block ${keys[payer]}. Set SELLER_PAYER_SURI to the key that followed it.`
    }
    const unread = (Object.keys(keys) as AccountId[]).find((key) => !listed.includes(key))
    return (
      unread &&
      `The invoice store has had the payer key ${formatAccount(unread)}, whose records the index has not read, so ` +
        'nothing is sent for invoices. Stop the seller, run `seller-squid reindex`, and start it again.'
    )
  }

  /** A transaction that the index cannot explain may be a claim or a sweep from before its start block. */
  async function hasHadStore({ id, standing }: Claim, nonce: number): Promise<boolean> {
    const isEmpty = standing === 'new'
    if (isEmpty && (await claimIndex.knowsAddresses())) return true
    if (await claimIndex.haveServedInvoices(isEmpty ? listed : [payer], id)) return true
    return nonce > 0 && nonce > (await claimIndex.countForOrders(payer))
  }

  /** Undefined when this block cannot tell. Without the index, only a nonce that has not moved can. */
  async function asOf(claim: Claim, { state, time, nonce, isIndexed }: KeyAt): Promise<Claim | undefined> {
    const block = { height: state.block.height, time, nonce }
    if (block.height < claim.height) return undefined
    if (nonce === claim.nonce && !isFirstClaim(claim)) return renewed(claim, block)
    const dependsOnEarlierKeys = claim.standing === 'new' && previousPayers.length > 0
    if (!isIndexed && (nonce > 0 || dependsOnEarlierKeys)) return undefined
    return advanced(claim, {
      ...block,
      startBlock,
      hasHadStore: isFirstClaim(claim) && (await hasHadStore(claim, nonce)),
      claims: isIndexed ? await claimIndex.claimsOf(payer, block.height) : [],
    })
  }

  /** Undefined when somebody changed the claim meanwhile. */
  async function look(at: KeyAt): Promise<Kept | undefined> {
    const { claim: stored, keys, genesisHash } = await readStoreIdentity(store.db)
    // The till refuses it.
    if (genesisHash && genesisHash !== deployment.sellerGenesis)
      return { items: [], isEstablished: true, isHalted: false }
    if (!stored) return void (await beginClaim(store.db))
    const ours = listed.map((key) => [key, (key === payer ? undefined : retiredAt[key]) ?? keys[key] ?? null] as const)
    if (ours.some(([key, block]) => keys[key] !== block)) await addPayerKeys(store.db, Object.fromEntries(ours))
    const fault = keyFault(keys)
    if (fault) {
      report({ code: 'StoreKeysDiffer', message: fault })
      return { items: [], isEstablished: genesisHash !== null, isHalted: true }
    }

    const keyed = underKey(stored, payer)
    const current = await asOf(keyed, at)
    const claim = current ?? keyed
    if (!(await replaceClaim(store.db, stored, claim))) return undefined
    const message = whyNotHeld(claim, clock.now())
    report(message ? { code: 'StoreNotClaimed', message } : undefined)
    const record = formatClaim({ store: claim.id, takesOver: claim.standing === 'takingOver' })
    const item = { key: record, calls: [remarkCall(at.state.runtime, record)], ownKeyOnly: true }
    const items = current && isDue(claim) ? [item] : []
    return { items, isEstablished: genesisHash !== null || hasKey(claim), isHalted: false }
  }

  return {
    async keep(at) {
      const { state, isIndexed } = at
      if (last?.hash === state.block.hash && last.isIndexed === isIndexed) return last.kept
      for (;;) {
        const kept = await look(at)
        if (kept) return (last = { hash: state.block.hash, isIndexed, kept }).kept
      }
    },
    problems: () => (problem ? [problem] : []),
  }
}
