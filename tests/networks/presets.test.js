const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { u8aConcat } = require('@polkadot/util')
const { blake2AsHex } = require('@polkadot/util-crypto')
const { hostPreset, hostPresets, presetWarnings, sellerPreset, sellerPresets } = require('../../lib/config/presets')

const OWN_NODE = ['ws://127.0.0.1:9944']
const own = (name) => ({ name, rpcUrls: OWN_NODE })
const tokenOf = ({ token, tokenDecimals, ss58Prefix }) => [token, tokenDecimals, ss58Prefix]

/** The hash of a header with no parent, the number 0, this state, no extrinsics and no digest. */
const genesisHashOf = (stateRoot) => blake2AsHex(u8aConcat(new Uint8Array(33), stateRoot, blake2AsHex('0x00'), [0]))

test.each(['polkadot', 'kusama'])('%s and its Asset Hub agree with the SS58 registry', (name) => {
  const { prefix, symbols, decimals } = require('@substrate/ss58-registry').find(({ network }) => network === name)
  expect(tokenOf(sellerPreset(name))).toEqual([symbols[0], decimals[0], prefix])
  expect(tokenOf(sellerPreset(`asset-hub-${name}`))).toEqual([symbols[0], decimals[0], prefix])
})

test.each([
  ['polkadot', 'polkadot'],
  ['kusama', 'ksmcc3'],
  ['rococo', 'rococo_v2_2'],
  ['asset-hub-polkadot', 'polkadot_asset_hub'],
  ['asset-hub-kusama', 'ksmcc3_asset_hub'],
  // The package has no spec of this Asset Hub. Paseo's system chains share the relay chain's token and prefix.
  ['asset-hub-paseo', 'paseo'],
])('%s agrees with the chain spec %s', (name, spec) => {
  const { properties } = JSON.parse(require(`@substrate/connect-known-chains/${spec}`).chainSpec)
  expect(tokenOf(sellerPreset(name))).toEqual([properties.tokenSymbol, properties.tokenDecimals, properties.ss58Format])
})

test.each([
  ['polkadot', 'polkadot'],
  ['kusama', 'ksmcc3'],
  ['rococo', 'rococo_v2_2'],
  ['asset-hub-polkadot', 'polkadot_asset_hub'],
  ['asset-hub-kusama', 'ksmcc3_asset_hub'],
])('%s has the genesis hash of the chain spec %s', (name, spec) => {
  const { genesis } = JSON.parse(require(`@substrate/connect-known-chains/${spec}`).chainSpec)
  expect(sellerPreset(name).genesisHash).toBe(genesisHashOf(genesis.stateRootHash))
})

test('asset-hub-paseo has the genesis hash of its chain spec in @polkadot-api/known-chains 0.12.5', () => {
  const stateRoot = '0xe24abb446f9aa757610fedc53cc631536f3b456a927a1ab1b9018ea2df3c925d'
  expect(sellerPreset('asset-hub-paseo').genesisHash).toBe(genesisHashOf(stateRoot))
})

test('each host has the destination that dapps write for it', () => {
  const { SocialRemarkDestChainsNameId } = require('@subsocial/utils')
  for (const name of ['subsocial', 'xsocial', 'soonsocial']) {
    expect(hostPreset(name).destination).toBe(String(SocialRemarkDestChainsNameId[name]))
  }
})

test('every preset has encrypted URLs that no other has, and the docs list them', () => {
  const docs = readFileSync(join(__dirname, '../../docs/networks.md'), 'utf8')
  const presets = Object.entries({ ...sellerPresets, ...hostPresets })
  const urls = presets.flatMap(([, preset]) => preset.rpcUrls)
  expect(new Set(urls).size).toBe(urls.length)
  for (const [name, { rpcUrls, portalUrl, gatewayUrl, explorerUrl }] of presets) {
    const row = docs.split('\n').find((line) => line.startsWith(`| \`${name}\``))
    expect(row.match(/wss:[^`]+/g)).toEqual(rpcUrls)
    for (const url of [portalUrl, gatewayUrl, explorerUrl].filter(Boolean)) expect(new URL(url).protocol).toBe('https:')
  }
})

test.each([
  ['polkadot', 'asset-hub-polkadot'],
  ['kusama', 'asset-hub-kusama'],
  ['rococo', 'asset-hub-paseo'],
])('selling on %s gives a warning that names %s, which gives none', (old, successor) => {
  const warnings = (name) => presetWarnings({ seller: own(name), host: own('subsocial') })
  expect(warnings(old)).toEqual([expect.stringContaining(`SELLER_CHAIN=${successor}`)])
  expect(sellerPreset(successor)).toBeDefined()
  expect(warnings(successor)).toEqual([])
})

test.each(Object.keys(hostPresets))(
  "%s gives a warning on its public nodes, and none on the operator's own",
  (name) => {
    const warnings = (rpcUrls) => presetWarnings({ seller: own('asset-hub-polkadot'), host: { name, rpcUrls } })
    expect(warnings(hostPreset(name).rpcUrls)).toEqual([expect.stringMatching(`^${name} .*HOST_RPC_URL`)])
    expect(warnings(OWN_NODE)).toEqual([])
  },
)

test.each(['my-chain', 'constructor', '__proto__'])('%s is no preset, and gives no warning', (name) => {
  expect([sellerPreset(name), hostPreset(name)]).toEqual([undefined, undefined])
  expect(presetWarnings({ seller: own(name), host: own(name) })).toEqual([])
})
