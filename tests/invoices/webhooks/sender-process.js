// A sender in a process of its own, for a test to kill. Its arguments are the store's URL and the time, which stands still.
const { openPool } = require('../../../lib/db/pool')
const { startInvoiceWebhooks } = require('../../../lib/invoices/webhooks')
const { silentLog } = require('../../../lib/support/log')

const [url, time] = process.argv.slice(2)
process.stdin.on('close', () => process.exit()).resume()
openPool({ url }, {}).then((db) =>
  startInvoiceWebhooks({ store: { db }, clock: { now: () => Number(time) }, log: silentLog }),
)
