// Sends what a survey allows, under the same lock as the processor's: the key's nonce in the block that was surveyed.
import { readAccount } from '../../chain/balance'
import { isolatedBatch, remarkCall } from '../../chain/calls'
import { type Chain, type ChainState, timed } from '../../chain/chain'
import { derivedTransferCall } from '../../chain/derivative'
import { measureSpeed } from '../../chain/pace'
import { RpcRefusal } from '../../chain/rpc'
import type { RuntimeVersion } from '../../chain/runtimes'
import { lifetime, type SignedTransaction, type Signer } from '../../chain/signer'
import { formatInvoiceRecord } from '../../remark/invoice-record'
import { guessItemFee, weighItems } from '../../settlement/fees'
import { canStillRun } from '../../settlement/outbox'
import { type Item, pack } from '../../settlement/packing'
import { type AccountId, formatAccount } from '../../support/account'
import { FatalError } from '../../support/errors'
import { type Logger, silentLog } from '../../support/log'
import { Tally } from '../../support/token'
import { createBooksCheck } from './current-books'
import { outcomesIn } from './outcome'
import type { FoundAddress } from './search'
import { type Finding, survey, type SurveyOptions } from './survey'

/** A transfer that a finalized block has run. */
export interface Transfer extends Pick<Finding, 'address' | 'assetId' | 'planck'> {
  height: number
  /** The chain's error, if nothing moved. */
  failure?: string
}

export interface MoverOptions extends SurveyOptions {
  chain: Chain
  signer: Signer
  found: FoundAddress[]
  /** How long it may wait for a new finalized block, or for the store to catch up. */
  stallMs: number
  onTransfer?(transfer: Transfer): void
  log?: Logger
}

export interface Mover {
  /** Does what the last finalized block allows. Gives what stays at the addresses, once nothing more can be taken. */
  step(): Promise<Finding[] | undefined>
}

interface Sent {
  transaction: SignedTransaction
  findings: Finding[]
  /** The last block that has been searched for it. */
  searchedTo: number
}

/** Transactions in a row that the node refuses, or that end with no item run, before it is given up. */
const MOST_FAILURES = 5
/** A second turn takes what an asset pinned, or what failed since the address had changed. */
const MOST_TURNS = 2

const keyOf = ({ address, assetId }: Finding): string => `${address} ${assetId}`

function itemFor(finding: Finding, to: AccountId, { runtime }: ChainState): Item {
  const { address, path, planck, assetId, isUncounted } = finding
  const amount = { planck, assetId }
  const record = formatInvoiceRecord({ address, reason: isUncounted ? 'uncounted' : 'recovered', amount, to })
  return { key: keyOf(finding), calls: [derivedTransferCall(runtime, path, to, amount), remarkCall(runtime, record)] }
}

export function createMover(options: MoverOptions): Mover {
  const { chain, signer, found, to, store, stallMs, onTransfer, log = silentLog } = options
  const withCurrentBooks = createBooksCheck(store, stallMs, log)
  const turns = new Map<string, number>()
  let sent: Sent | undefined
  let failures = 0
  let steppedAt = -1

  function noteFailure(why: string): void {
    if (++failures >= MOST_FAILURES) throw new FatalError(`Gave up after ${failures} transactions in a row. ${why}`)
  }

  const poolHas = async (nonce: number): Promise<boolean> =>
    (await chain.rpc.call<number>('system_accountNextIndex', [formatAccount(signer.account)])) > nonce

  /** A refusal is no failure if another transaction has the nonce, as the processor's may. */
  async function broadcast({ bytes, nonce }: SignedTransaction): Promise<void> {
    try {
      await chain.rpc.call('author_submitExtrinsic', [bytes])
    } catch (error) {
      if (!(error instanceof RpcRefusal)) throw error
      if (!(await poolHas(nonce))) noteFailure(`The node refuses them: ${error.message}`)
    }
  }

  /** Books what the transaction did. False while it may yet run. */
  async function hasEnded(last: Sent, state: ChainState, nonce: number): Promise<boolean> {
    const { transaction, findings } = last
    if (nonce === transaction.nonce) last.searchedTo = state.block.height
    if (canStillRun(transaction, nonce, state)) return false
    if (nonce === transaction.nonce) noteFailure('No block includes them.')
    for (; last.searchedTo < state.block.height; last.searchedTo++) {
      const height = last.searchedTo + 1
      const outcomes = await outcomesIn(chain, height, transaction.bytes, findings.length)
      if (!outcomes) continue
      if (outcomes.some(({ kind }) => kind !== 'skipped')) failures = 0
      else noteFailure('They fail as a whole.')
      for (const [i, finding] of findings.entries()) {
        const { kind = 'skipped', failure } = outcomes[i] ?? {}
        if (kind === 'skipped') continue
        turns.set(keyOf(finding), (turns.get(keyOf(finding)) ?? 0) + 1)
        onTransfer?.({ address: finding.address, assetId: finding.assetId, planck: finding.planck, height, failure })
      }
      break
    }
    return true
  }

  async function sign(due: Finding[], state: ChainState): Promise<Sent> {
    const { nonce, spendable } = await readAccount(state, signer.account)
    const items = due.map((finding) => itemFor(finding, to, state))
    const [guess, fees] = [await guessItemFee(chain, signer, state), new Map<string, bigint>()]
    const callsOf = (some: Item[]): Item['calls'][] => some.map(({ calls }) => calls)
    const packed = await pack(
      items,
      { spendable: new Tally([{ planck: spendable }]), reserve: 0n },
      {
        feeOf: ({ key }) => fees.get(key) ?? guess,
        weigh: (some) => weighItems(chain, signer, state, callsOf(some)),
        correct: ({ key }, fee) => fees.set(key, fee),
      },
    )
    if (packed.length === 0) throw new FatalError('The key cannot pay the fee. Fund it, and run this again.')
    const period = lifetime(state, await measureSpeed(chain, await timed(state)))
    const context = { state, genesisHash: await chain.genesisHash(), nonce, period }
    const keys = new Set(packed.map(({ key }) => key))
    return {
      transaction: signer.sign(isolatedBatch(state.runtime, callsOf(packed)), context),
      findings: due.filter((finding) => keys.has(keyOf(finding))),
      searchedTo: state.block.height,
    }
  }

  async function stepAt(state: ChainState): Promise<Finding[] | undefined> {
    const { nonce } = await readAccount(state, signer.account)
    if (sent && !(await hasEnded(sent, state, nonce))) {
      // A pool can lose a transaction.
      if (!(await poolHas(nonce))) await broadcast(sent.transaction)
      return undefined
    }
    sent = undefined
    const findings = await survey(state, found, options)
    const due = findings.filter((each) => each.planck > 0n && (turns.get(keyOf(each)) ?? 0) < MOST_TURNS)
    if (due.length === 0) return findings
    const ready = await withCurrentBooks(due, { nonce, height: state.block.height })
    if (ready.length === 0) return undefined
    const newest = await chain.rpc.call<RuntimeVersion>('state_getRuntimeVersion')
    if (newest.specVersion !== state.version.specVersion || (await poolHas(nonce))) return undefined
    sent = await sign(ready, state)
    await broadcast(sent.transaction)
    return undefined
  }

  return {
    async step() {
      const head = await chain.finalized()
      if (head.height <= steppedAt) return undefined
      const stays = await stepAt(await chain.stateAt(head))
      steppedAt = head.height
      return stays
    },
  }
}
