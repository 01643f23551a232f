// The safeguards of invoices that can be taken out, to show that the simulation misses them.
const actions = require('../../../lib/invoices/actions')
const create = require('../../../lib/invoices/store/create')
const { SLOT_MS } = require('../../../lib/invoices/addresses')
const judging = require('../../../lib/invoices/judge')
const reread = require('../../../lib/indexer/addresses/reread')
const { SAFEGUARDS: OF_ORDERS, patch } = require('../without')

const SAFEGUARDS = {
  'nonce-lock': OF_ORDERS['nonce-lock'],
  finality: OF_ORDERS.finality,

  /** Takes a store's word for whose the money is, whatever reason a record gives. */
  'records-overrule': () => {
    patch(judging, 'judge', (judge) => (invoice, history, view) => {
      const { decisions, status, additionalStatus } = judge(
        { ...invoice, outflows: [] },
        { ...history, outflows: [] },
        view,
      )
      return { ...judge(invoice, history, view), decisions, status, additionalStatus }
    })
  },

  /** Works out anew each time whose the money is, until a record says so. */
  'decide-once': () => {
    const undecided = (invoice) => ({ ...invoice, decisions: { mark: invoice.decisions.mark } })
    patch(
      judging,
      'judge',
      (judge) =>
        (invoice, ...rest) =>
          judge(undecided(invoice), ...rest),
    )
    patch(actions, 'marked', (marked) => (invoice, mark) => marked(undecided(invoice), mark))
  },

  /** Watches an address from when the index learns of it, and does not look at the blocks that it has passed. */
  reread: () => {
    patch(reread, 'reread', (run) => (options) => {
      async function* blocks(from, to) {
        for await (const batch of options.blocks(from, to))
          yield batch.map((block) => ({ ...block, events: [], calls: [] }))
      }
      return run({ ...options, blocks })
    })
  },

  /** Gives out addresses in the slot in which the process started. */
  'first-slot': () => {
    patch(create, 'createMaker', (make) => (options) => {
      let behind = SLOT_MS
      const maker = make({ ...options, clock: { now: () => options.clock.now() - behind } })
      behind = 0
      return maker
    })
  },
}

module.exports = { SAFEGUARDS }
