const { itemsOf } = require('./facts')
const { undone } = require('./unwind')

/**
 * Notes what was final on both chains whenever a transaction reaches a node. Blocks do not tell that, nor do they
 * hold the transactions that were never included. It takes each chain's one `intercept` hook, and calls `next` in it.
 */
function watchSubmissions({ seller, host, starknet }, next = (_request, answer) => answer()) {
  const submissions = []
  for (const [side, chain] of Object.entries({ seller, ...(host && { host }) })) {
    chain.intercept((request, answer) => {
      if (request.method === 'author_submitExtrinsic') {
        const final = { seller: seller.finalizedHeight, host: host?.finalizedHeight }
        submissions.push({
          side,
          bytes: request.params[0],
          codec: chain.codec('finalized'),
          final,
          starknet: starknet?.times(),
        })
      }
      return next(request, answer)
    })
  }
  return submissions
}

function* checkSubmissions({ submissions, payments }) {
  const byId = new Map(payments.map((payment) => [payment.id, payment]))
  const seen = new Set()
  for (const { side, bytes, codec, final } of submissions) {
    if (seen.has(bytes)) continue
    seen.add(bytes)
    for (const { paymentId, outcome, hostHash } of itemsOf(undone(codec.decodeExtrinsic(bytes).call))) {
      if (['payout', 'invoice', 'claim'].includes(outcome)) continue
      const payment = byId.get(paymentId)
      const verdict = payment?.[['delivered', 'excess'].includes(outcome) ? 'deliveries' : 'rejections'][0]
      const forced = payment?.forced && outcome === 'refunded' && !hostHash
      if (!(payment?.block.height <= final.seller)) {
        yield ['sent-before-final', `${paymentId} was sent as ${outcome} when seller block ${final.seller} was final`]
      } else if (side === 'seller' && !forced && !(verdict?.block.height <= final.host)) {
        yield ['sent-before-verdict', `${paymentId} was sent as ${outcome} when host block ${final.host} was final`]
      }
    }
  }
}

module.exports = { checkSubmissions, watchSubmissions }
