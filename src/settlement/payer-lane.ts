import type { Problem } from '../db/heartbeat'
import { Tally } from '../support/token'
import { RESERVED_ITEMS } from './fees'
import type { Budget, Item } from './packing'
import type { Checkpoint, Sender } from './sender'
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
  /** Stores why work waits, given the items that the payer cannot afford. Nothing is sent before it has ended. */
  noteWaits(unaffordable: ReadonlySet<Item>): Promise<void>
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
  return {
    async run(checkpoint) {
      const view = { checkpoint, tokens: tokensAt(checkpoint) }
      const dues: Due[] = []
      for (const source of sources) dues.push(await source(view))
      const items = dues.flatMap((due) => due.items)
      const budget = await budgetFor(items, view)
      const unaffordable = new Set(sender.unaffordable(checkpoint, items, budget))
      for (const due of dues) await due.noteWaits(unaffordable)
      await sender.send(checkpoint, items, budget)
      return checkpoint.account.spendable < checkpoint.itemFee
        ? [{ code: 'PayerUnderfunded', message: 'The payer cannot pay a transaction’s fee.' }]
        : []
    },
  }
}
