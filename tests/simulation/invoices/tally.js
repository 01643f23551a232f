const { NOBODY } = require('../auditor/tokens')

/** How the invoices ended, and how often some things happened that a run could go without, and so leave untested. */
function tally({ invoices, view }, seller) {
  const [outcomes, seen] = [{}, {}]
  const count = (counts, key, happened = true) => happened && (counts[key] = (counts[key] ?? 0) + 1)
  for (const { id, terms, payments, strays, tries, burnt, address } of invoices) {
    const { status, additionalStatus, holds = [], returns = [] } = view.get(id) ?? {}
    count(outcomes, status ? `${status} ${additionalStatus}`.replace(' None', '') : 'lost')
    for (const { says, ran } of tries) count(seen, ran ? `sent as ${says.reason}` : 'failed transfers')
    for (const { reason } of holds) count(seen, `held as ${reason}`)
    const sharesBlock = ({ block }) => payments.some((payment) => payment.block.height === block.height)
    const happenings = {
      'mixed payments':
        new Set(payments.flatMap(({ token }) => (terms.tokens.includes(token.name) ? token : []))).size > 1,
      deposits: payments.some(({ from }) => from === NOBODY),
      'payments during a sweep': tries.some(sharesBlock),
      'payments that do not count': strays.length > 0,
      'pinned addresses': seller.account(address).consumers > 0,
      'remainders sent along': returns.some(({ state }) => state === 'wentAlong'),
      'remainders burnt': burnt.length > 0,
    }
    for (const [key, happened] of Object.entries(happenings)) count(seen, key, happened)
  }
  return { invoices: invoices.length, outcomes, seen }
}

module.exports = { tally }
