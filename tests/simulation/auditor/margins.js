/** More than one item can cost in fees: that of 2,000 bytes, and of twenty times a bare transaction's weight. */
function feeMargin(chain) {
  const { perByte, perBaseWeight } = chain.resolve().runtime.fees
  return 2000n * perByte + 20n * perBaseWeight
}

/** More than the payer may keep back from a refund or a payout, which is the fees of a hundred receipts. */
const reserveMargin = (chain) => 100n * feeMargin(chain)

module.exports = { feeMargin, reserveMargin }
