const { feeMargin, reserveMargin } = require('./margins')
const { receiversOf, wasPruned } = require('./outcomes')
const { costOf, opinionsOf, sellsNames } = require('./rules')
const { balanceOf, isFrozen, minimumOf, spendable, statusOf } = require('./tokens')

const ALWAYS_NEEDED = ['System.remark', 'Utility.batch_all', 'Utility.force_batch', 'Utility.batch']

/** Whether an undecided order could still be delivered: some deployment's rules accept it, and its name is free. */
function isDeliverable(payment, { host, shop }) {
  const { id, order, mapped } = payment
  if (!order || !mapped || shop.released.includes(id)) return false
  if (order.product === 'domain' && host.domainOwner(order.item, 'finalized')) return false
  const blocks = wasPruned(payment, shop) ? [mapped.height, 'finalized'] : [mapped.height]
  return blocks.some((at) => opinionsOf(payment, { host, at, shop }).some(({ status }) => !status))
}

function deliveryCalls({ product }, host) {
  if (product === 'energy') return ['Energy.generate_energy']
  return sellsNames(host, 'finalized') ? ['Domains.register_domain'] : ['Sudo.sudo', 'Proxy.proxy']
}

/** What is to be done next about an open payment: on which `chain`, by which `signer`, with what `calls` and `money`. A transfer also `sends` an amount of the payment's token. */
function nextStep(payment, context) {
  const { seller, host, shop } = context
  const { order, amount, assetId, deliveries, rejections, receipts, forced } = payment
  const payer = { chain: seller, signer: shop.payers.at(-1), calls: [], money: feeMargin(seller) }
  const registrar = { chain: host, signer: shop.registrars.at(-1), calls: [], money: feeMargin(host) }
  const sending = (sends) => ({
    ...payer,
    sends,
    calls: [`${assetId === undefined ? 'Balances' : 'Assets'}.transfer_keep_alive`],
    money: (assetId === undefined ? sends : 0n) + reserveMargin(seller),
  })
  if (receipts.length > 0) return sending(amount - receipts[0].price)
  if (deliveries.length > 0) return payer
  if (rejections.length > 0 || forced) return sending(amount)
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
  RefundTooSmall: ({ id, amount, token, rejections }, { seller, shop }) =>
    rejections.length > 0 &&
    !shop.released.includes(id) &&
    amount < (token.refunds?.min ?? minimumOf(seller, token.assetId) / 10n),
  RefundTooLarge: ({ id, amount, token, rejections }, { shop }) =>
    rejections.length > 0 && !shop.released.includes(id) && amount > token.refunds?.autoMax,
  RefundFailed: ({ attempts }) =>
    attempts.some(({ failure }) => ['Token.BelowMinimum', 'Balances.ExistentialDeposit'].includes(failure)),
  InsufficientFunds(payment, context) {
    const { chain, signer, money, sends } = nextStep(payment, context)
    return (
      spendable(chain, undefined, signer) < money || (sends > 0n && spendable(chain, payment.assetId, signer) < sends)
    )
  },
  AssetFrozen(payment, context) {
    const { chain, signer, sends } = nextStep(payment, context)
    const isBlocked = (to) => statusOf(chain, payment.assetId, to) === 'Blocked'
    return (
      sends > 0n && (isFrozen(chain, payment.assetId, signer) || receiversOf(payment, context.shop).some(isBlocked))
    )
  },
  ReceiverNotReady(payment, context) {
    const { chain, sends } = nextStep(payment, context)
    const { assetId } = payment
    const staysBelow = (to) => balanceOf(chain, assetId, to) + sends < minimumOf(chain, assetId)
    return sends > 0n && assetId !== undefined && receiversOf(payment, context.shop).some(staysBelow)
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
