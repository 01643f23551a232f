// The auditor's own copy of what counts on Starknet, and for which invoice.
const TRANSFER = 0x99cd8bde557814842a3121e8ddfd433a539b8c9f14bf31ebf108d12e6196e9n
const WEEK_MS = 7 * 86_400_000

/** Whichever of them are keys, the words come in the same order. */
function transferIn({ contract, keys, data }) {
  const [name, from, to, low, high] = [...keys, ...data]
  return BigInt(name) === TRANSFER ? { contract, from, to, amount: BigInt(low) + (BigInt(high) << 128n) } : []
}

function paymentsIn({ hash, type, reverted, fee, events }, { address, tokens }) {
  const withoutFee = type === 'INVOKE' && fee > 0n ? events.slice(0, -1) : events
  return (reverted ? [] : withoutFee)
    .flatMap(transferIn)
    .map((each) => ({ ...each, token: tokens.find(({ contract }) => contract === each.contract) }))
    .filter(({ from, to, amount }) => to === address && from !== address && amount > 0n)
    .map((each, n) => ({ ...each, id: `${hash}-${n}`, hash }))
    .filter(({ token }) => token)
}

/** All that the merchant has been paid, in chain order. Its contract stands in for an `assetId`. */
function readTransfers(chain, settings) {
  return chain.blocks.flatMap(({ height, timestamp, transactions }) => {
    const place = {
      block: { timestamp: timestamp * 1000 },
      final: settings.finality === 'l2' || height <= chain.l1Height,
    }
    const payments = transactions.flatMap((transaction) => paymentsIn(transaction, settings))
    return payments.map((each) => ({ ...each, ...place, assetId: each.contract }))
  })
}

/**
 * An invoice's payments on Starknet: for each amount that it asks for, the first transfer of exactly that by its deadline, and
 * those that the operator has assigned to it. One of these counts `since` an index of the journal.
 */
function paymentsOnStarknet({ id, terms, offers }, transfers, entries) {
  const offerOf = ({ contract, amount }) => offers.find((each) => each.contract === contract && each.amount === amount)
  // Starknet's times are whole seconds, and the invoice's own are off by its clock's `skew`.
  const madeAt = terms.createdAt - (terms.skew ?? 0)
  const isInTime = ({ block }) => block.timestamp > madeAt - 1000 && block.timestamp <= terms.expiresAt
  const matched = offers.map((offer) => transfers.find((each) => offerOf(each) === offer && isInTime(each)))
  return transfers.flatMap((transfer) => {
    const since = entries.findIndex(
      (entry) => entry.kind === 'assigned' && entry.id === id && entry.transfer === transfer.id,
    )
    const assigned = !matched.includes(transfer)
    return assigned && since < 0
      ? []
      : { ...transfer, assigned, since: assigned ? since : 0, isExact: Boolean(offerOf(transfer)) }
  })
}

/** The most that the service can have known of Starknet at an entry of the journal, with the chain's `times` then. */
function mostKnown({ onStarknet }, { index, times }) {
  const payments = onStarknet.filter(({ block, since }) => block.timestamp <= times.final && since <= index)
  return { payments, readTo: times?.latest }
}

/** The least that it must know before it lets the invoice expire. */
function leastKnown({ onStarknet, terms }, readTo = Infinity) {
  return {
    payments: onStarknet.filter(({ block, assigned }) => !assigned && block.timestamp <= terms.expiresAt),
    readTo,
  }
}

module.exports = { WEEK_MS, leastKnown, mostKnown, paymentsOnStarknet, readTransfers }
