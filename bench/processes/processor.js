// The product's processor: the indexer and settlement.
const { existsSync, readFileSync } = require('node:fs')
const { openDatabase } = require('../../lib/db')
const { startProcessor } = require('../../lib/service/processor')
const { serve } = require('../support/child')
const { log, openStore, settingsOn } = require('../support/product')

const STATUS = '/proc/self/status'

serve({
  start({ network, url, storeUrl }) {
    const keys = { payerSuri: network.accounts.payer.suri, registrarSuri: network.accounts.registrar.suri }
    // Nothing catches a rejection, so a fault ends this process and with it the benchmark.
    Promise.all([openDatabase({ url }), storeUrl && openStore(storeUrl)])
      .then(([db, invoices]) => startProcessor({ settings: settingsOn(network, storeUrl), keys, db, invoices, log }))
      .then(({ done }) => done)
  },

  peakMb() {
    // On Linux `maxRSS` starts from the parent's.
    const kB = existsSync(STATUS)
      ? /VmHWM:\s*(\d+)/.exec(readFileSync(STATUS, 'utf8'))[1]
      : process.resourceUsage().maxRSS
    return (kB * 1024) / 1e6
  },
})
