const { Keyring } = require('@polkadot/keyring')
const { Metadata, TypeRegistry } = require('@polkadot/types')

/**
 * A wallet that signs as the Polkadot.js extension does: it lays the payload out from the extensions that the payload
 * names, with the definitions that it has. Its user says yes unless `decide` throws.
 *
 * With `hardware` it signs as that extension does for a Ledger: only with metadata, whose own extensions it uses, and
 * it returns a transaction that it has changed.
 */
function testWallet(suris, { known, hardware } = {}) {
  const keyring = new Keyring({ type: 'sr25519' })
  const accounts = suris.map((suri) => ({ name: suri.slice(2), address: keyring.addFromUri(suri).address }))

  async function signPayload(payload) {
    const id = wallet.asked.push(payload)
    await wallet.decide()
    const pair = keyring.getPair(payload.address)
    const registry = new TypeRegistry()
    const { rawMetadata, userExtensions } =
      wallet.provided.findLast((each) => each.genesisHash === payload.genesisHash) ?? {}
    if (rawMetadata) registry.setMetadata(new Metadata(registry, rawMetadata), undefined, userExtensions, true)
    if (!hardware) {
      registry.setSignedExtensions(payload.signedExtensions, { ...known, ...userExtensions }, true)
      return { id, ...registry.createType('ExtrinsicPayload', payload, { version: payload.version }).sign(pair) }
    }

    if (!rawMetadata) throw new Error('This wallet has no metadata for the chain.')
    // A Ledger's change is the metadata's hash, which the sandbox does not have. A tip changes the transaction as well.
    const changed = registry.createType('ExtrinsicPayload', { ...payload, tip: 1 })
    const { signature } = changed.sign(pair)
    const extrinsic = registry.createType('Extrinsic', { method: payload.method }, { version: 4 })
    extrinsic.addSignature(pair.address, signature, changed.toHex())
    wallet.hashes.push(extrinsic.hash.toHex())
    return { id, signature, signedTransaction: extrinsic.toHex() }
  }

  const wallet = {
    accounts,
    asked: [],
    provided: [],
    hashes: [],
    decide: () => undefined,
    signer: { signPayload },
    metadata: {
      get: async () => wallet.provided.map(({ genesisHash, specVersion }) => ({ genesisHash, specVersion })),
      provide: async (definition) => wallet.provided.push(definition) > 0,
    },
  }
  return wallet
}

module.exports = { testWallet }
