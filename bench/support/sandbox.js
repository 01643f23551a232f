const { calls } = require('../../lib/sandbox')
const { UNIT } = require('./orders')

const FINALITY_LAG = 2
/** A round is the least that a transaction can take: the block that includes it, and those until that one is final. */
const roundsIn = (blocks) => Math.ceil(blocks / (FINALITY_LAG + 1))

/** What another process needs to know of a network. */
const addressOf = ({ sellerUrl, hostUrl, accounts }) => ({ sellerUrl, hostUrl, accounts })

const fund = ({ seller }, account) => seller.setBalance(account, 1_000_000n * UNIT)

const pay = ({ seller, accounts }, { buyer, amount, text }) =>
  seller.submit(buyer, calls.purchase(accounts.treasury.id, amount, text))

/** Submits what settlement sends for one order: the refund if there is one, then the receipt and the record. */
function close({ seller, accounts }, { buyer, amount, refunded }, remarks) {
  const refund = refunded ? [calls.transfer(buyer, amount)] : []
  seller.submit(accounts.payer.id, calls.forceBatch([calls.batchAll([...refund, ...remarks.map(calls.remark)])]))
}

/** Calls back as each transaction reaches a node. */
function onSubmission(chain, listener) {
  chain.intercept(({ method }, answer) => {
    const result = answer()
    if (method === 'author_submitExtrinsic') listener()
    return result
  })
}

module.exports = { addressOf, close, FINALITY_LAG, fund, onSubmission, pay, roundsIn }
