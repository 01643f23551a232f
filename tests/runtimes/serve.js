// Runs the real runtimes on the wall clock until it is stopped, and prints the settings of a seller on them.
const { HOST_SPEC, SELLER_SPEC } = require('../support/chopsticks')
const { startRealNetwork, USDT } = require('./network')

async function main() {
  const network = await startRealNetwork({ modernSeller: Boolean(SELLER_SPEC), realHost: Boolean(HOST_SPEC) })
  const { seller, accounts } = network
  for (const { id } of SELLER_SPEC ? [accounts.alice, accounts.bob, accounts.payer] : []) {
    await seller.setAssetBalance(USDT, id, 10n ** 10n)
  }
  network.startProducing()
  for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => network.stop())
  for (const [name, value] of Object.entries(network.env)) console.log(`${name}=${value}`)
}

main().catch((error) => {
  console.error(error)
  process.exit(1)
})
