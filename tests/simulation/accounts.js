const UNIT = 10n ** 10n
const FUNDS = 1_000_000n * UNIT

/** An account for which nobody needs a key. */
const account = (name) => `0x${Buffer.from(name.padEnd(32, '.')).toString('hex')}`
const [TREASURY, COLD, OPERATOR, SUDO, RIVAL] = ['treasury', 'cold', 'operator', 'sudo', 'rival'].map(account)
/** Whom the operator names to get a refund in place of its sender. */
const HEIR = account('heir')
const BUYERS = Array.from({ length: 10 }, (_, i) => account(`buyer ${i}`))

module.exports = { BUYERS, COLD, FUNDS, HEIR, OPERATOR, RIVAL, SUDO, TREASURY, UNIT, account }
