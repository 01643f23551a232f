// Every unit at an invoice's address is shown: as counted, or as held with a reason that is true.
const { balanceOf, creditOf, inToken, total } = require('../tokens')

/** The chain's own token, and each asset that has ever reached the address. */
function tokensAt({ address }, seller) {
  const credits = seller.blocks(1).flatMap(({ events }) => events.flatMap((event) => creditOf(event) ?? []))
  return new Set([undefined, ...credits.filter(({ to }) => to === address).map(({ assetId }) => assetId)])
}

function isTrue({ reason, assetId, amount }, { strays, final }, { shop }) {
  if (reason === 'Unlisted') return !shop.tokens.some((token) => token.assetId === assetId)
  const isOwn = ({ from }) => shop.payers.includes(from)
  const isEarly = ({ block }) => block.height <= final
  const fits = { OwnKey: isOwn, Earlier: isEarly, Missed: isEarly, Locked: (each) => !isOwn(each) }[reason]
  return amount <= total(inToken(assetId, strays.filter(fits)))
}

/** `kept` is what the desk has as waiting, due or owed at the address. */
function* checkEveryUnit(invoice, { status, kept, uncounted }, context) {
  const { seller } = context
  // What came before the invoice is looked for once it has a final payment, or has ended.
  const isLookedFor = status !== 'New' || invoice.payments.some(({ block }) => block.height <= seller.finalizedHeight)
  const early = isLookedFor ? [] : invoice.strays.filter(({ block }) => block.height <= invoice.final)
  for (const assetId of tokensAt(invoice, seller)) {
    const [shown, there] = [
      total(inToken(assetId, [...kept, ...uncounted])),
      balanceOf(seller, assetId, invoice.address),
    ]
    if (shown > there || shown < there - total(inToken(assetId, early))) {
      yield ['not-shown', `the address holds ${there} of ${assetId ?? 'the own token'}, and the desk shows ${shown}`]
    }
  }
  for (const each of uncounted) {
    if (!isTrue(each, invoice, context)) yield ['false-hold', `${each.amount} does not count as ${each.reason}`]
  }
}

module.exports = { checkEveryUnit }
