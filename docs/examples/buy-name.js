const { ApiPromise, Keyring, WsProvider } = require('@polkadot/api')
const { createSellerClient } = require('seller-squid/client')

async function main(url, node, domain) {
  const api = await ApiPromise.create({ provider: new WsProvider(node), noInitWarn: true })
  const buyer = new Keyring({ type: 'sr25519' }).addFromUri('//Alice')
  const seller = createSellerClient({ url })
  const { tx, opId } = await seller.purchase(api, { domain, target: buyer.address })
  const extrinsicHash = (await tx.signAndSend(buyer)).toHex()
  const { outcome } = await seller.follow({ opId, extrinsicHash }, { onStep: (step) => console.log(step.name) })
  console.log(`${domain}: ${outcome}`)
  await api.disconnect()
}

main(...process.argv.slice(2))
