const { fraction } = require('../../lib/invoices/fraction')
const { plan } = require('../../lib/invoices/plan')
const { waitsOf } = require('../../lib/invoices/waits')
const { judged, PAYER, TREASURY } = require('./staged')

/**
 * The steps at block `height`, where the address has what came less what went, unless `position` says otherwise. `since` is
 * what somebody has done to the invoice after it was judged.
 */
async function stepsAt(height, before, happened, { position, since = (each) => each, ...view } = {}) {
  const after = since(judged(before, height, ...happened))
  const balanceOf = (assetId) =>
    happened
      .filter(({ amount, failure, reason }) => amount.assetId === assetId && !failure && reason !== 'refund')
      .reduce((sum, { amount, reason }) => sum + (reason ? -amount.planck : amount.planck), 0n)
  const whole = {
    height,
    speed: 1,
    payer: PAYER,
    takingsTo: TREASURY,
    async position(_address, assetId) {
      const [balance, minimum] = [balanceOf(assetId), assetId ? 10_000n : 10n ** 8n]
      return { balance, free: balance, minimum, frozen: false, ...position }
    },
    fee: 0n,
    refundMin: () => undefined,
    autoMax: () => undefined,
    dollarsAPlanck: async (assetId) => (assetId ? fraction(1n, 10n ** 6n) : fraction(4n, 10n ** 10n)),
    obstacle: async () => undefined,
    ...view,
  }
  const steps = await plan(after, whole)
  return {
    sends: steps.flatMap(({ record }) => (record ? [[record.reason, record.amount, record.to]] : [])),
    holds: waitsOf(after, steps, whole).holds.map(({ party, reason, because }) =>
      [party, reason, because].join(' ').trim(),
    ),
    wakeAt: waitsOf(after, steps, whole).wakeAt,
  }
}

module.exports = { stepsAt }
