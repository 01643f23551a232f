const { blake2AsHex } = require('@polkadot/util-crypto')
const { readActs } = require('../facts')
const { eventId } = require('../payments')
const { creditOf, isTransfer } = require('../tokens')
const { bytesOf } = require('../unwind')
const { replay } = require('./journal')
const { RETURNS, SALES } = require('./rules')
const { paymentsOnStarknet, readTransfers } = require('./starknet-facts')

const SLOT_MS = 2000
const SLOTS_A_DAY = 43_200
const SPARE_COUNTERS = [65_532, 65_533, 65_534, 65_535]

function derive(parent, index) {
  return blake2AsHex(Buffer.concat([Buffer.from('modlpy/utilisuba'), bytesOf(parent), Buffer.of(index, index >> 8)]))
}

/** The addresses that a key has for the slot of a moment. */
function addressesAt(payer, time, perSecond) {
  const slot = Math.floor(time / SLOT_MS)
  const parent = derive(derive(payer, Math.floor(slot / SLOTS_A_DAY)), slot % SLOTS_A_DAY)
  return [...Array(2 * perSecond).keys(), ...SPARE_COUNTERS].map((counter) => derive(parent, counter))
}

function isLocked(event, block) {
  const events = block.extrinsics[event.extrinsicIndex]?.events ?? []
  return events.some(({ name, args }) => name === 'Vesting.VestingUpdated' && args.account === event.args.to)
}

/** Books an event in a watched token to the invoices whose addresses it touches. */
function book(event, block, byAddress, shop) {
  if (event.name === 'Balances.DustLost') byAddress.get(event.args.account)?.burnt.push({ ...event.args, block })
  const credit = creditOf(event)
  const token = credit && shop.tokens.find(({ assetId }) => assetId === credit.assetId)
  if (!token) return
  const entry = { ...credit, id: eventId(block, event), block, token }
  if (isTransfer(event)) byAddress.get(credit.from)?.debits.push(entry)
  const invoice = byAddress.get(credit.to)
  if (!invoice) return
  const counts = block.height > invoice.final && !shop.payers.includes(credit.from) && !isLocked(event, block)
  invoice[counts ? 'payments' : 'strays'].push(entry)
}

/**
 * Every invoice that the API has made, with what the chain shows of its address: `payments` that count, `strays` that do
 * not, `debits`, `burnt` dust, the finalized `tries` to move its money, and the `records` of those that succeeded. Its
 * `offers` are the amounts that it asks for on Starknet, and `onStarknet` are its payments there.
 */
function readInvoiceFacts({ seller, starknet, shop, journal }) {
  const entries = replay(journal)
  const blocks = seller.blocks(1)
  const { items } = readActs(blocks.slice(0, seller.finalizedHeight), shop.payers, shop.retiredAt.seller)
  const transfers = starknet ? readTransfers(starknet, shop.starknet) : []
  const tries = items.filter(({ outcome }) => outcome === 'invoice')
  const invoices = entries
    .filter(({ kind }) => kind === 'created')
    .map(({ id, name, address, terms, asks, offers = [], final }) => {
      const payer = shop.payers.find((key) => addressesAt(key, terms.createdAt, shop.perSecond).includes(address))
      const own = tries.filter(({ says }) => says.address === address)
      const records = own.filter(({ ran }) => ran)
      const deciding = records.find(({ says }) => [...SALES, ...RETURNS].includes(says.reason))
      const lists = { payments: [], strays: [], debits: [], burnt: [] }
      const onStarknet = paymentsOnStarknet({ id, terms, offers }, transfers, entries)
      return {
        id,
        name,
        address,
        terms,
        asks,
        offers,
        onStarknet,
        final,
        payer,
        tries: own,
        records,
        deciding,
        ...lists,
      }
    })
  const byAddress = new Map(invoices.map((invoice) => [invoice.address, invoice]))
  for (const block of blocks) for (const event of block.events) book(event, block, byAddress, shop)
  return { entries, invoices, byAddress, transfers, store: entries.at(-1)?.store ?? {} }
}

module.exports = { addressesAt, readInvoiceFacts }
