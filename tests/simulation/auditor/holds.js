const { feeMargin, reserveMargin, spendable } = require('./margins')
const { wasPruned } = require('./outcomes')
const { costOf, judge, sellsNames } = require('./rules')

const ALWAYS_NEEDED = ['System.remark', 'Utility.batch_all', 'Utility.force_batch', 'Utility.batch']

/** Whether an undecided order could still be delivered: some deployment's rules accept it, and its name is free. */
function isDeliverable(payment, { host, shop }) {
  const { id, order, mapped } = payment
  if (!order || !mapped || shop.released.includes(id)) return false
  if (order.product === 'domain' && host.domainOwner(order.item, 'finalized')) return false
  const blocks = wasPruned(payment, shop) ? [mapped.height, 'finalized'] : [mapped.height]
  return blocks.some((at) => shop.priceFactors.some((factor) => !judge(payment, { host, at, shop, factor }).status))
}

function deliveryCalls({ product }, host) {
  if (product === 'energy') return ['Energy.generate_energy']
  return sellsNames(host, 'finalized') ? ['Domains.register_domain'] : ['Sudo.sudo', 'Proxy.proxy']
}

/** What is to be done next about an open payment: on which `chain`, by which `signer`, with what `calls` and `money`. */
function nextStep(payment, context) {
  const { seller, host, shop } = context
  const { order, amount, deliveries, rejections, forced } = payment
  const payer = { chain: seller, signer: shop.payers.at(-1), calls: [], money: feeMargin(seller) }
  const registrar = { chain: host, signer: shop.registrars.at(-1), calls: [], money: feeMargin(host) }
  if (deliveries.length > 0) return payer
  if (rejections.length > 0 || forced) {
    return { ...payer, calls: ['Balances.transfer_keep_alive'], money: amount + reserveMargin(seller) }
  }
  if (!isDeliverable(payment, context)) return registrar
  return { ...registrar, calls: deliveryCalls(order, host), money: costOf(order, host, 'finalized') + feeMargin(host) }
}

function mayUseSudo(host, registrar) {
  const key = host.read('Sudo.Key', 'finalized')
  const [proxies] = host.read(`Proxy.Proxies:${key}`, 'finalized') ?? [[]]
  return key === registrar || proxies.some(({ delegate }) => delegate === registrar)
}

/** For each reason to hold a payment, whether it is true of one. */
const HOLDS = {
  RefundTooSmall: ({ id, amount, rejections }, { seller, shop }) =>
    rejections.length > 0 &&
    !shop.released.includes(id) &&
    amount < (shop.refunds.min ?? seller.existentialDeposit / 10n),
  RefundTooLarge: ({ id, amount, rejections }, { shop }) =>
    rejections.length > 0 && !shop.released.includes(id) && amount > shop.refunds.autoMax,
  RefundFailed: ({ attempts }) =>
    attempts.some(({ failure }) => ['Token.BelowMinimum', 'Balances.ExistentialDeposit'].includes(failure)),
  InsufficientFunds(payment, context) {
    const { chain, signer, money } = nextStep(payment, context)
    return spendable(chain, signer) < money
  },
  NotPermitted(payment, context) {
    const { chain, signer, calls } = nextStep(payment, context)
    const filtered = chain.read('filtered', 'finalized') ?? []
    if ([...calls, ...ALWAYS_NEEDED].some((name) => filtered.includes(name))) return true
    return calls.includes('Sudo.sudo') && !mayUseSudo(chain, signer)
  },
  HistoryUnavailable: (payment, { shop }) => shop.stillPruned && wasPruned(payment, shop),
  HostStalled: (_payment, { seller, host, shop }) =>
    seller.block().timestamp - host.block('finalized').timestamp > shop.stallMs,
}

const isTrueHold = (reason, payment, context) => HOLDS[reason]?.(payment, context) ?? false

module.exports = { isTrueHold }
