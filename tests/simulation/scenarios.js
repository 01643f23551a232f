const { faultKinds } = require('./faults')
const { invoiceFaults } = require('./invoices/faults')
const { openInvoiceStage } = require('./invoices/stage')
const { openStage } = require('./stage')

/** `counts` are the numbers that each run gives, and `outcomes` is what its outcomes are those of. */
const ORDERS = {
  command: 'npm run simulate --',
  openStage,
  simulate: require('./run').simulate,
  safeguards: require('./without').SAFEGUARDS,
  faultKinds: faultKinds(),
  counts: ['orders', 'reindexed'],
  outcomes: 'payments',
}

const INVOICES = {
  command: 'npm run simulate -- --invoices',
  openStage: openInvoiceStage,
  simulate: require('./invoices/run').simulate,
  safeguards: require('./invoices/without').SAFEGUARDS,
  faultKinds: [...faultKinds(invoiceFaults()), 'restoreWithNewKey', 'recover'],
  counts: ['invoices', 'payments', 'starknetPayments', 'orders'],
  outcomes: 'statuses',
}

module.exports = { INVOICES, ORDERS }
