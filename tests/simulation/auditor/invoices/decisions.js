/** A restore that merges leaves each invoice, and all that people had decided about it, as it was. */
function* checkDecisionsKept({ id }, { entries }) {
  for (const { kind, decided, store, era } of entries) {
    if (kind !== 'merged' || !store[id]) continue
    const [was, is] = [store[id], decided[id]]
    if (!is) return yield ['decision-undone', 'a restore has lost it']
    const hasRefund = ({ ref, approved }) =>
      is.refunds.some((each) => each.ref === ref && (!approved || each.approvedAt))
    const kept = {
      // In a store that has gone back before, a record may overrule a mark.
      'its mark': era > 0 || is.decisions.mark === was.mark,
      'its refund address': !was.refundAddress || is.refundAddress === was.refundAddress,
      'its approval': !was.approval || is.approval?.to === was.approval.to,
      'a refund': was.refunds.every(hasRefund),
    }
    for (const [what, isKept] of Object.entries(kept))
      if (!isKept) yield ['decision-undone', `a restore has undone ${what}`]
  }
}

module.exports = { checkDecisionsKept }
