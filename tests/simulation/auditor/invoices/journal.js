// The journal lists, in order, what the API has answered to the shop and the buyers, and what the operator has done. Each
// entry has the `final` height of its moment, Starknet's `times`, and how many transactions had been `sent`. A `step` entry
// marks a moment at which no pass is under way.

const CHANGES = {
  created: () => ({ refunds: [] }),
  marked: (before, { mark }) => ({ ...before, mark }),
  addressed: (before, { address }) => ({ ...before, refundAddress: address }),
  assigned: (before, { transfer }) => ({ ...before, assigned: [...(before.assigned ?? []), transfer] }),
  refundAsked: (before, { refund }) => ({ ...before, refunds: [...before.refunds, refund] }),
  owedOnStarknet: (before, { refund }) => ({ ...before, byHand: [...(before.byHand ?? []), refund] }),
  returnApproved: (before, { approval }) => ({ ...before, approval }),
  approved: (before, { refs }) => ({
    ...before,
    refunds: before.refunds.map((refund) =>
      refs.includes(refund.ref) ? { ...refund, approved: true, unaddressed: !before.refundAddress } : refund,
    ),
  }),
}

/** Gives each entry the `store` as it then should be, by invoice id, and its `era`: how often the store had gone back. */
function replay(journal) {
  let [store, backup, era] = [{}, {}, 0]
  return journal.map((entry, index) => {
    const { kind, id } = entry
    if (CHANGES[kind]) store = { ...store, [id]: CHANGES[kind](store[id] ?? CHANGES.created(), entry) }
    if (kind === 'backedUp') backup = store
    if (kind === 'restored' || kind === 'lost') [store, era] = [kind === 'lost' ? {} : backup, era + 1]
    return { ...entry, index, store, era }
  })
}

/** What a pass may have read of an invoice in the store, before it sent the transaction with this index. */
function knownTo(index, { id }, entries) {
  const before = entries.filter(({ sent }) => sent <= index)
  const sinceStep = before.slice(before.findLastIndex(({ kind }) => kind === 'step'))
  return sinceStep.flatMap(({ store }) => store[id] ?? [])
}

module.exports = { knownTo, replay }
