const { asOf } = require('../auditor/invoices/rules')
const { NOBODY } = require('../auditor/tokens')

const hasSeveral = (values) => new Set(values).size > 1

function happeningsOf(invoice, { seller }, shop) {
  const { terms, payments, onStarknet, strays, tries, burnt, address } = invoice
  const { any, enough, onTime, over } = asOf(invoice, seller.block('finalized'), shop)
  const taken = payments.filter(({ token }) => terms.tokens.includes(token.name))
  const sharesBlock = ({ block }) => payments.some((payment) => payment.block.height === block.height)
  return {
    'paid short': any && !enough,
    'paid in parts': taken.indexOf(enough) > 0,
    'paid late': enough && !onTime,
    'paid too much': over,
    'paid in several tokens': hasSeveral(taken.map(({ token }) => token)),
    'paid by XCM': payments.some(({ from }) => from === NOBODY),
    'paid during a sweep': tries.some(sharesBlock),
    'paid on both chains': payments.length > 0 && onStarknet.length > 0,
    'sent money that does not count': strays.length > 0,
    'pinned addresses': seller.account(address).consumers > 0,
    'remainders burnt': burnt.length > 0,
  }
}

/** The kinds of each transfer to the merchant on Starknet. */
function kindsOf({ id, contract, amount, block }, invoices) {
  const owner = invoices.find(({ onStarknet }) => onStarknet.some((each) => each.id === id))
  const isAskedFor = invoices.some(({ offers }) =>
    offers.some((each) => each.contract === contract && each.amount === amount),
  )
  const isAssigned = owner?.onStarknet.find((each) => each.id === id).assigned
  return {
    'Starknet: exact': owner && !isAssigned,
    'Starknet: inexact': !isAskedFor,
    'Starknet: repeated': isAskedFor && (!owner || isAssigned),
    'Starknet: late': block.timestamp > owner?.terms.expiresAt,
    'Starknet: assigned': isAssigned,
    'Starknet: later in a batch': !id.endsWith('-0'),
  }
}

/** Those of one transaction on Starknet. */
function kindsIn({ reverted, events }, { address, tokens }) {
  const ours = events.slice(0, 1).filter(({ keys, data }) => [...keys, ...data][2] === address)
  return {
    'Starknet: reverted': reverted,
    'Starknet: in other contracts': ours.some((event) => !tokens.some(({ contract }) => contract === event.contract)),
    'Starknet: in the old layout': ours.some(({ keys }) => keys.length === 1),
    'Starknet: in the new layout': ours.some(({ keys }) => keys.length === 3),
  }
}

/** How the invoices ended, and how often some things happened that a run could go without, and so leave untested. */
function tally({ invoices, transfers, view, brief }, world, journal) {
  const [outcomes, seen] = [{}, {}]
  const count = (counts, key) => (counts[key] = (counts[key] ?? 0) + 1)
  const countAll = (happenings) => Object.keys(happenings).forEach((key) => happenings[key] && count(seen, key))
  for (const invoice of invoices) {
    const { status, additionalStatus, holds = [], returns = [] } = view.get(invoice.id) ?? {}
    count(outcomes, status ? `${status} ${additionalStatus}`.replace(' None', '') : 'lost')
    for (const { says, ran } of invoice.tries) count(seen, ran ? `sent as ${says.reason}` : 'failed transfers')
    for (const { reason } of holds) count(seen, `held as ${reason}`)
    countAll({ 'remainders sent along': returns.some(({ state }) => state === 'wentAlong') })
    const happenings = happeningsOf(invoice, world, { ...brief, dollars: invoice.terms.dollars })
    countAll({ ...happenings, 'paid late, and refused': happenings['paid late'] && additionalStatus === 'PaidPartial' })
  }
  for (const transfer of transfers) countAll(kindsOf(transfer, invoices))
  for (const { transactions } of world.starknet?.chain.blocks ?? []) {
    for (const transaction of transactions) countAll(kindsIn(transaction, brief.starknet))
  }
  for (const { kind, what } of journal) countAll({ marks: kind === 'marked', [what]: kind === 'happened' })
  const payments = invoices.reduce((sum, invoice) => sum + invoice.payments.length, transfers.length)
  return { invoices: invoices.length, payments, starknetPayments: transfers.length, outcomes, seen }
}

module.exports = { tally }
