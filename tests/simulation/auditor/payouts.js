const { feeMargin, reserveMargin } = require('./margins')
const { describe, inToken, isFrozen, isTransfer, minimumOf, spendable, total } = require('./tokens')

const sentBy = (items) => total(items.flatMap(({ transfers }) => transfers))
const by = (height, [first]) => first?.block.height <= height

/** The payments whose receipt is in a block, less the excesses that had gone back before it. */
function earnedBy(height, payments) {
  const returned = payments.flatMap(({ excesses }) => excesses).filter(({ block }) => block.height < height)
  return total(payments.filter(({ receipts }) => by(height, receipts))) - sentBy(returned)
}

/** The payments up to a seller block that may yet have to be returned, when the host is final up to a block. */
const openAt = ({ seller, host }, payments) =>
  payments.filter(
    ({ block, deliveries, refunds }) => block.height <= seller && !by(host, deliveries) && !by(seller, refunds),
  )

/** Locked money is not among what can be spent, and so not among what must be kept. */
const isFree = ({ unclaimed }) => unclaimed !== 'Locked'

/**
 * What the treasury could spend at the end of a payout's block, had its key signed nothing further in that block, and
 * had no issuer raised the minimum balance.
 */
function leftAfter({ block, index, signer, says: { assetId } }, seller) {
  const later = block.extrinsics.slice(index + 1).flatMap(({ events }) => events)
  const taken = later.filter((event) =>
    isTransfer(event) ? event.args.from === signer : event.name === 'Balances.Withdraw' && event.args.who === signer,
  )
  const raise = minimumOf(seller, assetId, block.height) - minimumOf(seller, assetId, 0)
  return (
    spendable(seller, assetId, signer, block.height) +
    total(
      inToken(
        assetId,
        taken.map(({ args }) => args),
      ),
    ) +
    raise
  )
}

/** The payments and the successful payouts of each token. Those of a token that is not watched come last. */
function byToken({ shop, payments, payouts }) {
  const assetIds = new Set([...shop.tokens, ...payouts.map(({ says }) => says)].map(({ assetId }) => assetId))
  return [...assetIds].map((assetId) => ({
    assetId,
    keep: shop.tokens.find((token) => token.assetId === assetId)?.keep ?? 0n,
    payments: inToken(assetId, payments),
    made: payouts.filter(({ ran, says }) => ran && says.assetId === assetId),
  }))
}

/** A payout goes to the payout address alone, out of what was earned in its token, and leaves all that may be owed. */
function* checkPayouts(context) {
  const { seller, shop, submissions } = context
  for (const { keep, payments, made } of byToken(context)) {
    for (const [i, payout] of made.entries()) {
      const { block, transfers, says, signer, bytes } = payout
      const where = `the payout of ${describe(says)} in seller block ${block.height}`
      const paid = transfers.map(describe).join()
      if (paid !== describe(says) || says.to !== shop.payout?.address || signer !== shop.treasury) {
        yield ['wrong-payout', `${where} paid ${paid || 'nothing'}`]
      }
      const [sent, earned] = [sentBy(made.slice(0, i + 1)), earnedBy(block.height, payments)]
      if (sent > earned) yield ['payout-unearned', `${where} makes ${sent}, and ${earned} was earned`]

      const host = submissions.find((each) => each.bytes === bytes)?.final.host ?? Infinity
      const owed = total(openAt({ seller: block.height, host }, payments).filter(isFree))
      const left = leftAfter(payout, seller)
      if (left < owed + keep) yield ['payout-owed', `${where} left ${left}, with ${owed} owed and ${keep} to keep`]
    }
  }
}

/** Once settlement has nothing left to do, no sum worth sending is left to pay out. */
function* checkWithheld(context) {
  const { seller, shop } = context
  const { treasury } = shop
  if (!shop.payout || seller.read('filtered', 'finalized')?.length > 0) return
  const overReserve = spendable(seller, undefined, treasury) - reserveMargin(seller)
  for (const { assetId, keep, payments, made } of byToken(context)) {
    if (overReserve < 0n || isFrozen(seller, assetId, treasury)) continue
    const unpaid = earnedBy(Infinity, payments) - sentBy(made)
    // A delivery with no receipt may lie where the host's node is pruned, and then its price may still be owed.
    const open = payments.filter(
      (each) => each.receipts.length + each.refunds.length === 0 && (isFree(each) || each.forced),
    )
    const asked = payments.filter(({ id, excesses }) => shop.excesses.includes(id) && excesses.length === 0)
    const [funds, worthSending] =
      assetId === undefined
        ? [overReserve, seller.existentialDeposit + 10n * feeMargin(seller)]
        : [spendable(seller, assetId, treasury), 100n * minimumOf(seller, assetId)]
    const spare = funds - total([...open, ...asked]) - keep
    if (unpaid > worthSending && spare > worthSending) {
      yield [
        'payout-withheld',
        `${describe({ amount: unpaid, assetId, to: shop.payout.address })} is due, with ${spare} to spare`,
      ]
    }
  }
}

module.exports = { checkPayouts, checkWithheld }
