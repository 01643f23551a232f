// What must become of the invoices in stage-invoices.js, and what the seller chain shows to have become of them.
const { ASSETS } = require('../../lib/sandbox/seller')
const { parseAccount } = require('../../lib/support/account')
const { formatAmount } = require('../../lib/support/amount')
const { until } = require('../support/wait')

/** Each invoice's status, then every transfer that it has ever caused, then why the rest is held. */
const ENDINGS = {
  unpaid: 'Settled; 20 USDT to the shop',
  'part-paid': 'New PaidPartial',
  processing: 'Settled; 20 USDT to the shop',
  settled: 'Settled; 20 USDT to the shop',
  'settled-in-dot': 'Settled; 5 DOT to the shop',
  'settled-since-backup': 'Settled; 20 USDT to the shop',
  'settled-unswept': 'Settled; 20 USDC to the shop',
  excess: 'Settled PaidOver; 20 USDT to the shop; NoRefundAddress',
  'excess-returned': 'Settled PaidOver; 1 DOT to the buyer; 5 DOT to the shop',
  'excess-unsent': 'Settled PaidOver; 20 USDT to the shop; 5 USDT to the buyer',
  'excess-too-small': 'Settled PaidOver; 20 USDC to the shop; TooSmall',
  unasked: 'New; NoRefundAddress',
  'unasked-unsent': 'New; 20 USDC to the buyer',
  frozen: 'Settled; 3 DOT to the shop; AssetFrozen',
  marked: 'Settled Marked; 19 USDT to the shop',
  'marked-unswept': 'Settled Marked; 19 USDT to the shop',
  invalid: 'Invalid Marked; NoRefundAddress',
  'invalid-returned': 'Invalid Marked; 2 DOT to the buyer',
  'invalid-unsent': 'Invalid Marked; 8 USDT to the buyer',
  'refund-asked': 'Settled; 20 USDT to the shop; AwaitingApproval',
  'refund-sent': 'Settled; 20 USDT to the shop; 8 USDT refunded',
  'refund-in-flight': 'Settled; 20 USDT to the shop; 8 USDT refunded',
  'refund-unfunded': 'Settled; 2 DOT refunded; 5 DOT to the shop',
  'refund-unaddressed': 'Settled; 20 USDT to the shop; NoRefundAddress',
  expired: 'Expired',
  'expired-meanwhile': 'Expired PaidPartial; 8 USDT to the buyer',
  short: 'Expired PaidPartial; NoRefundAddress',
  'short-returned': 'Expired PaidPartial; 8 USDT to the buyer',
  'short-unsent': 'Expired PaidPartial; 2 DOT to the buyer',
  late: 'Expired PaidLate; 5 DOT to the shop',
  'late-unswept': 'Expired PaidLate; 5 DOT to the shop',
  'both-chains': 'Settled; 12 USDT to the shop',
  'starknet-unpaid': 'Settled',
  'starknet-processing': 'Settled',
  'starknet-settled': 'Settled',
  'starknet-excess': 'Settled PaidOver; 3 USDC owed on Starknet',
  'starknet-invalid': 'Invalid Marked; 9 USDC owed on Starknet',
  'starknet-expired': 'Expired',
  'starknet-short': 'Expired PaidPartial; 7 USDC owed on Starknet',
  'starknet-late': 'Expired PaidLate',
}

/** With only the backup, nothing says what was decided after it. What was not sent by the stop waits for a person. */
const ENDINGS_FROM_BACKUP = {
  ...ENDINGS,
  'excess-unsent': 'Settled PaidOver; 20 USDT to the shop; AwaitingApproval',
  'excess-too-small': 'Settled PaidOver; 20 USDC to the shop; AwaitingApproval',
  'unasked-unsent': 'New; AwaitingApproval',
  'invalid-unsent': 'Invalid Marked; AwaitingApproval',
  'refund-unfunded': 'Settled; 5 DOT to the shop; AwaitingApproval',
  'refund-unaddressed': 'Settled; 20 USDT to the shop; AwaitingApproval',
  'expired-meanwhile': 'Expired PaidPartial; AwaitingApproval',
  'short-unsent': 'Expired PaidPartial; AwaitingApproval',
  'late-unswept': 'Expired PaidPartial; AwaitingMark',
}

/** The transfers are read from the chain, and the rest from each invoice's page. */
async function readEndings({ seller }, { api }, { invoices, env, signers }) {
  const transfers = seller
    .blocks(1)
    .flatMap(({ events }) => events)
    .filter(({ name }) => ['Balances.Transfer', 'Assets.Transferred'].includes(name))
    .map(({ args: { from, to, amount, assetId } }) => {
      const token = Object.keys(ASSETS).find((name) => ASSETS[name] === assetId)
      return { from, to, money: `${formatAmount(amount, token ? 6 : 10)} ${token ?? 'DOT'}` }
    })

  async function endingOf({ id, address, buyer }) {
    const { status, additionalStatus, returns } = await api.json('GET', `/i/${id}/status`)
    const { holds } = await api.json('GET', `/desk/api/invoices/${id}`)
    const parties = { [parseAccount(env.SELLER_TREASURY)]: 'the shop', [buyer]: 'the buyer' }
    const sent = transfers.flatMap(({ from, to, money }) => {
      if (from === address) return `${money} to ${parties[to] ?? to}`
      return from === signers.seller && to === buyer ? `${money} refunded` : []
    })
    const owed = returns.filter(({ starknet, state }) => starknet && state === 'owed')
    return [
      `${status} ${additionalStatus}`.replace(' None', ''),
      ...sent.sort(),
      ...new Set(holds.map(({ reason }) => reason)),
      ...owed.map(({ amount, token }) => `${amount} ${token} owed on Starknet`),
    ].join('; ')
  }
  const entries = Object.entries(invoices).map(async ([name, invoice]) => [name, await endingOf(invoice)])
  return Object.fromEntries(await Promise.all(entries))
}

/** Waits until every invoice stands as in `endings`. */
function untilEnded(world, service, fixture, endings) {
  return until(
    async () => {
      const found = await readEndings(world, service, fixture)
      const others = Object.keys({ ...found, ...endings }).filter((name) => found[name] !== endings[name])
      if (others.length === 0) return true
      throw new Error(JSON.stringify(others.map((name) => [name, found[name]])))
    },
    { what: 'the invoices to end', interval: 400 },
  )
}

module.exports = { ENDINGS, ENDINGS_FROM_BACKUP, readEndings, untilEnded }
