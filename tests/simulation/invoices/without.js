// The safeguards of invoices that can be taken out, to show that the simulation misses them.
const actions = require('../../../lib/invoices/actions')
const chainClock = require('../../../lib/invoices/chain-clock')
const create = require('../../../lib/invoices/store/create')
const { SLOT_MS } = require('../../../lib/invoices/addresses')
const claim = require('../../../lib/invoices/identity/claim')
const identity = require('../../../lib/invoices/store/identity')
const judging = require('../../../lib/invoices/judge')
const late = require('../../../lib/invoices/late')
const returns = require('../../../lib/invoices/returns')
const reread = require('../../../lib/indexer/addresses/reread')
const offer = require('../../../lib/invoices/starknet/offer')
const record = require('../../../lib/invoices/starknet/record')
const transfers = require('../../../lib/invoices/starknet/transfers')
const watched = require('../../../lib/invoices/starknet/watched')
const status = require('../../../lib/invoices/status')
const uncounted = require('../../../lib/invoices/uncounted')
const starknet = require('../../../lib/starknet')
const erc20 = require('../../../lib/starknet/erc20')
const mergeInvoices = require('../../../lib/invoices/store/backup/merge-invoices')
const { SAFEGUARDS: OF_ORDERS, patch } = require('../without')

/** A transaction in which the statements that start so are not run, and find nothing. */
const skipping = (tx, start) => ({
  query: async (sql, params) => (sql.trim().startsWith(start) ? [] : tx.query(sql, params)),
})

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

  /** Takes every late payment at the invoice's own rates. */
  'late-rate': () => {
    patch(late, 'withLateDecision', (decide) => (invoice) => {
      const { methods, starknet } = invoice.terms
      return decide(invoice, new Map([...methods, ...(starknet?.methods ?? [])].map(({ name, rate }) => [name, rate])))
    })
  },

  /** Sends all that is owed to whoever has named the refund address. */
  'return-limit': () => {
    patch(
      returns,
      'clearances',
      () => async (_invoice, accounts) => accounts.map(({ owedToBuyer }) => ({ planck: owedToBuyer })),
    )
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

  /** Counts no payment whose block is stamped before its invoice was made. */
  heights: () => {
    patch(
      uncounted,
      'sortArrivals',
      (sort) => (invoice, arrivals) =>
        sort(
          invoice,
          arrivals.filter(({ time }) => time >= invoice.terms.createdAt),
        ),
    )
  },

  /** Makes invoices by any clock. */
  'clock-check': () => patch(chainClock, 'clockFault', () => () => undefined),

  /** Says nothing of money that does not count. */
  uncounted: () => patch(uncounted, 'withUncounted', () => (invoice) => invoice),

  /** Restores each invoice as the backup has it, and merges no decision. */
  'merge-decisions': () => {
    const without = (tx, text) => ({ query: (sql, params) => tx.query(sql.replace(text, ''), params) })
    patch(mergeInvoices, 'keepInvoices', (keep) => (tx) => keep(without(tx, /UPDATE \S+ s\s+SET[^;]*;/)))
    patch(mergeInvoices, 'bringUpToDate', () => async () => 0)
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

  /** Takes every store for the key's own, whatever the chain shows. */
  'one-store': () => {
    patch(claim, 'advanced', () => (before, view) => claim.renewed({ ...before, standing: 'held' }, view))
  },

  /** Gives out the usual addresses straight after taking the key over. */
  'spare-addresses': () => patch(claim, 'isSharing', () => () => false),

  /** Knows no earlier payer key but those in the settings. */
  'store-keys': () => patch(identity, 'addPayerKeys', () => async () => {}),

  /** Draws an amount on Starknet without a look at those that other invoices have. */
  'unique-amount': () => {
    patch(
      offer,
      'offerStarknet',
      (make) =>
        (tx, ...rest) =>
          make(skipping(tx, 'SELECT planck'), ...rest),
    )
  },

  /** Lets the operator assign a transfer that already belongs to an invoice. */
  'assign-once': () => {
    patch(transfers, 'assignTransfer', (assign) => (store, id, invoiceId) => {
      const free = (tx) => tx.query('UPDATE invoices.starknet_transfer SET invoice_id = NULL WHERE id = $1', [id])
      const transaction = (level, work) => store.db.transaction(level, (tx) => free(tx).then(() => work(tx)))
      return assign({ ...store, db: { transaction } }, id, invoiceId)
    })
  },

  /** Gives out amounts that differ by a round fee. */
  'round-fee': () => {
    const blind = (tx) => ({
      query: (sql, params) => tx.query(sql.replace('coalesce(expires, until) >=', '0::bigint >='), params),
    })
    patch(
      offer,
      'offerStarknet',
      (make) =>
        (tx, ...rest) =>
          make(blind(tx), ...rest),
    )
  },

  /** Looks on Starknet only for what the process's own settings list. */
  'starknet-offers': () => {
    patch(watched, 'watchesOf', (find) => (db, settings) => find(db, settings, undefined))
  },

  /** Keeps the transfers of Starknet blocks that a reorg has replaced. */
  'starknet-reorg': () => {
    patch(record, 'recordReading', (store) => (tx, reading) => store(skipping(tx, 'WITH dropped'), reading))
  },

  /** Lets an invoice expire by the seller chain's time alone. */
  'starknet-expiry': () => {
    patch(
      status,
      'assess',
      (assess) => (facts, time) => assess({ ...facts, starknet: { ...facts.starknet, readPastExpiry: true } }, time),
    )
  },

  /** Takes a transaction's fee for a transfer like any other. */
  'starknet-fee': () => {
    patch(erc20, 'paymentsIn', (read) => (receipt, watch) => read({ ...receipt, type: 'L1_HANDLER' }, watch))
  },

  /** Takes Starknet's newest block for accepted on L1. */
  'starknet-finality': () => {
    patch(starknet, 'connectStarknet', (connect) => (options) => {
      const source = connect(options)
      return { ...source, heads: () => source.heads().then(({ latest }) => ({ latest, l1Height: latest.height })) }
    })
  },
}

module.exports = { SAFEGUARDS }
