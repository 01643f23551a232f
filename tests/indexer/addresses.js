// What the tests of invoices' addresses share.
const { deriveAccount } = require('../../lib/chain/derivative')
const { readAddressIndex } = require('../../lib/indexer/addresses')
const { formatInvoiceRecord } = require('../../lib/remark/invoice-record')
const { calls } = require('../../lib/sandbox')
const { PAYER, TREASURY } = require('./rig')

const pathOf = (n) => [20_000, 7, n]
const addressOf = (n, key = PAYER) => deriveAccount(key, pathOf(n))

/** An item that moves money from a key's nth address. `said` is where its record differs from its transfer. */
function item(n, planck, { key = PAYER, reason = 'sale', to = TREASURY, assetId, said } = {}) {
  const transfer = assetId
    ? calls.assetTransfer(assetId, to, planck, 'transfer')
    : calls.transfer(to, planck, 'transfer_allow_death')
  const record = formatInvoiceRecord({ address: addressOf(n, key), reason, amount: { planck, assetId }, to, ...said })
  const derived = pathOf(n).reduceRight((inner, index) => calls.asDerivative(index, inner), transfer)
  return calls.batchAll([derived, calls.remark(record)])
}

function refundItem(address, planck, to, ref = '00112233445566ff') {
  const record = formatInvoiceRecord({ address, reason: 'refund', amount: { planck }, to, ref })
  return calls.batchAll([calls.transfer(to, planck), calls.remark(record)])
}

/** A list in memory. While `fault` is set, a read gives what that does. */
function watchList(...addresses) {
  const list = {
    generation: 1,
    watched: [],
    given: 0,
    height: 0,
    add(address, afterHeight = 0) {
      list.watched.push({ address, afterHeight })
      return address
    },
    async read(cursor, limit) {
      if (list.fault) return list.fault()
      const [generation, position] = cursor?.split(' ').map(Number) ?? []
      const restarted = generation !== list.generation
      const from = restarted ? 0 : position
      const watched = list.watched.slice(from, from + limit)
      list.given += watched.length
      return { watched, restarted, height: list.height, cursor: `${list.generation} ${from + watched.length}` }
    },
  }
  for (const address of addresses) list.add(address)
  return list
}

const historyOf = (db, address) =>
  readAddressIndex(db, async (index) => (await index.histories([address])).get(address))
const activeAbove = (db, height) => readAddressIndex(db, (index) => index.activeAbove(height))

module.exports = { activeAbove, addressOf, historyOf, item, refundItem, watchList }
