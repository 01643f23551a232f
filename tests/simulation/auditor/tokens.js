// A token is known by its `assetId`, which is undefined for the chain's own.

const TRANSFERS = ['Balances.Transfer', 'Assets.Transferred']
const DEPOSITS = ['Balances.Deposit', 'Balances.Minted', 'Assets.Deposited', 'Assets.Issued']
/** Stands for the sender of a deposit. */
const NOBODY = `0x${'00'.repeat(32)}`

const isTransfer = ({ name }) => TRANSFERS.includes(name)

/** The `assetId`, `from`, `to` and `amount` of an event that credits an account. */
function creditOf(event) {
  if (isTransfer(event)) return event.args
  if (!DEPOSITS.includes(event.name)) return undefined
  const { assetId, who, owner, amount } = event.args
  return { assetId, from: NOBODY, to: who ?? owner, amount }
}

const inToken = (assetId, list) => list.filter((each) => each.assetId === assetId)
const total = (list) => list.reduce((sum, { amount }) => sum + amount, 0n)
const describe = ({ amount, assetId, to }) => `${amount}${assetId === undefined ? '' : ` of asset ${assetId}`} to ${to}`

function balanceOf(chain, assetId, account, at = 'finalized') {
  return assetId === undefined ? chain.balance(account, at) : chain.assetBalance(assetId, account, at)
}

function minimumOf(chain, assetId, at = 'finalized') {
  return assetId === undefined ? chain.existentialDeposit : chain.read(`Assets.Asset:${assetId}`, at).minBalance
}

/** What is above the minimum balance and any lock. It is negative for an account that has less. */
function spendable(chain, assetId, account, at = 'finalized') {
  const minimum = minimumOf(chain, assetId, at)
  const locked = assetId === undefined ? (chain.account(account, at).frozen ?? 0n) : 0n
  return balanceOf(chain, assetId, account, at) - (locked > minimum ? locked : minimum)
}

/** `Liquid`, `Frozen` or `Blocked`. */
const statusOf = (chain, assetId, account) =>
  chain.read(`Assets.Account:${assetId}:${account}`, 'finalized')?.status.__kind ?? 'Liquid'

/** Whether an issuer keeps an account from sending. */
function isFrozen(chain, assetId, account) {
  if (assetId === undefined) return false
  const { status } = chain.read(`Assets.Asset:${assetId}`, 'finalized')
  return status.__kind !== 'Live' || statusOf(chain, assetId, account) !== 'Liquid'
}

module.exports = {
  NOBODY,
  balanceOf,
  creditOf,
  describe,
  inToken,
  isFrozen,
  isTransfer,
  minimumOf,
  spendable,
  statusOf,
  total,
}
