const { isTransfer, sum } = require('./facts')
const { feeMargin, reserveMargin, spendable } = require('./margins')

const amountsOf = (list) => sum(list.map(({ amount }) => amount))
const sentBy = (payouts) => amountsOf(payouts.flatMap(({ transfers }) => transfers.map(({ args }) => args)))
const by = (height, [first]) => first?.block.height <= height

/** The payments whose receipt is in a block. */
const earnedBy = (height, payments) => amountsOf(payments.filter(({ receipts }) => by(height, receipts)))

/** The payments up to a seller block that may yet have to be returned, when the host is final up to a block. */
function owedAt({ seller, host }, payments) {
  const isOpen = ({ block, deliveries, refunds }) =>
    block.height <= seller && !by(host, deliveries) && !by(seller, refunds)
  return amountsOf(payments.filter(isOpen))
}

/** What the treasury could spend at the end of a payout's block, had its key signed nothing further in that block. */
function leftAfter({ block, index, signer }, seller) {
  const later = block.extrinsics.slice(index + 1).flatMap(({ events }) => events)
  const taken = later.filter((event) =>
    isTransfer(event) ? event.args.from === signer : event.name === 'Balances.Withdraw' && event.args.who === signer,
  )
  return spendable(seller, signer, block.height) + amountsOf(taken.map(({ args }) => args))
}

/** A payout goes to the payout address alone, out of what was earned, and leaves all that may be owed. */
function* checkPayouts({ seller, shop, submissions, payments, payouts }) {
  const made = payouts.filter(({ ran }) => ran)
  for (const [i, payout] of made.entries()) {
    const { block, transfers, says, signer, bytes } = payout
    const where = `the payout in seller block ${block.height}`
    const paid = transfers.map(({ args }) => `${args.amount} to ${args.to}`).join()
    if (paid !== says || transfers[0].args.to !== shop.payout?.address || signer !== shop.treasury) {
      yield ['wrong-payout', `${where} paid ${paid || 'nothing'}, and says ${says}`]
    }
    const [total, earned] = [sentBy(made.slice(0, i + 1)), earnedBy(block.height, payments)]
    if (total > earned) yield ['payout-unearned', `${where} makes ${total}, and ${earned} was earned`]

    const host = submissions.find((each) => each.bytes === bytes)?.final.host ?? Infinity
    const [left, owed] = [leftAfter(payout, seller), owedAt({ seller: block.height, host }, payments)]
    const keep = shop.payout?.keep ?? 0n
    if (left < owed + keep) yield ['payout-owed', `${where} left ${left}, with ${owed} owed and ${keep} to keep`]
  }
}

/** Once settlement has nothing left to do, no sum worth sending is left to pay out. */
function* checkWithheld({ seller, shop, payments, payouts }) {
  if (!shop.payout || seller.read('filtered', 'finalized')?.length > 0) return
  const unpaid = earnedBy(Infinity, payments) - sentBy(payouts)
  const owed = owedAt({ seller: Infinity, host: Infinity }, payments)
  const spare = spendable(seller, shop.treasury) - owed - shop.payout.keep
  const worthSending = seller.existentialDeposit + 10n * feeMargin(seller)
  if (unpaid > worthSending && spare - reserveMargin(seller) > worthSending) {
    yield ['payout-withheld', `${unpaid} is earned and not paid out, with ${spare} to spare`]
  }
}

module.exports = { checkPayouts, checkWithheld }
