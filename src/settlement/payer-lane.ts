import type { Problem } from '../db/heartbeat'
import { type Amount, Tally } from '../support/token'
import { RESERVED_ITEMS } from './fees'
import type { Budget, Item } from './packing'
import type { Checkpoint, Sender } from './sender'
import { shortfallOf } from './shortfall'
import { createTokens, type Tokens } from './tokens'

/** The payer and its tokens at the last indexed finalized block. */
export interface PayerView {
  checkpoint: Checkpoint
  tokens: Tokens
}

/** What one part of the seller wants sent. */
export interface Due {
  /** In the order in which they are to be paid for. Each must be undone as of the checkpoint. */
  items: Item[]
  /** The transfers that are no items, since the source itself has found that the payer lacks the money. */
  unfunded?: Amount[]
  /** What the payer must be able to spend of each token before the source gives all of those. */
  floors?: Amount[]
  /**
   * Stores why work waits, given the items that the payer cannot afford, and what it must be sent to do all the work of
   * this source and of those before it. Nothing is sent before it has ended.
   */
  noteWaits(unaffordable: ReadonlySet<Item>, shortfall: Amount[]): Promise<void>
}

export type DueSource = (view: PayerView) => Promise<Due>

export interface PayerLane {
  /** Sends what all the sources say is due, in one transaction under the checkpoint's nonce. */
  run(checkpoint: Checkpoint): Promise<Problem[]>
}

async function budgetFor(items: Item[], { checkpoint, tokens }: PayerView): Promise<Budget> {
  const spendable = new Tally()
  for (const assetId of new Set([undefined, ...items.map(({ cost }) => cost?.assetId)])) {
    spendable.add({ planck: (await tokens.funds(assetId)).spendable, assetId })
  }
  return { spendable, reserve: checkpoint.itemFee * RESERVED_ITEMS }
}

/** Where money is short, an earlier source's items are paid for first. */
export function createPayerLane(sender: Sender, sources: DueSource[]): PayerLane {
  const tokensAt = createTokens(sender.account)

  async function shortfallFor(dues: Due[], { checkpoint, tokens }: PayerView): Promise<Amount[]> {
    const { itemFee } = checkpoint
    const [items, unfunded] = [dues.flatMap((due) => due.items), dues.flatMap((due) => due.unfunded ?? [])]
    const wants = {
      costs: [...items.flatMap(({ cost }) => cost ?? []), ...unfunded],
      fees: sender.feesFor(checkpoint, items) + itemFee * BigInt(unfunded.length),
      floors: dues.flatMap((due) => due.floors ?? []),
    }
    return shortfallOf(wants, itemFee, tokens)
  }

  return {
    async run(checkpoint) {
      const view = { checkpoint, tokens: tokensAt(checkpoint) }
      const dues: Due[] = []
      for (const source of sources) dues.push(await source(view))
      const items = dues.flatMap((due) => due.items)
      const budget = await budgetFor(items, view)
      const unaffordable = new Set(sender.unaffordable(checkpoint, items, budget))
      for (const [i, due] of dues.entries()) {
        const isShort = due.unfunded?.length || due.items.some((item) => unaffordable.has(item))
        await due.noteWaits(unaffordable, isShort ? await shortfallFor(dues.slice(0, i + 1), view) : [])
      }
      await sender.send(checkpoint, items, budget)
      return checkpoint.account.spendable < checkpoint.itemFee
        ? [{ code: 'PayerUnderfunded', message: 'The payer cannot pay a transaction’s fee.' }]
        : []
    },
  }
}
