// Makes the raw chain spec that Chopsticks starts from.
const { readFileSync } = require('node:fs')
const { isAbsolute } = require('node:path')
const { emptyTaskHandler, getAuraSlotDuration, runTask } = require('@acala-network/chopsticks-core')
const { bnToHex, compactAddLength, compactStripLength, hexToU8a, u8aToHex } = require('@polkadot/util')

const CODE = '0x3a636f6465'
const NOW = '0xf0c365c3cf59d671eb72da0e7a4113c49f1f0515f462cdcf84e0f1d6045dfcbb'
const ALICE = '5GrwvaEF5zXb26Fz9rcQpDWS57CtERHpNehXCPcNoHGKutQY'

/** What is in a bare runtime's storage at genesis, by its own builder: Asset Hub's para id, and Alice as collator. */
async function buildGenesis(wasm) {
  async function call(method, argument) {
    const task = { wasm, calls: [[method, [argument]]], allowUnresolvedImports: true, runtimeLogLevel: 0 }
    const response = await runTask(task, {
      ...emptyTaskHandler,
      getStorage: async () => {},
      getNextKey: async () => {},
    })
    if (!response.Call) throw new Error(`${method} failed: ${response.Error}`)
    return response.Call
  }
  const textOf = ({ result }) => Buffer.from(compactStripLength(hexToU8a(result).subarray(1))[1]).toString()

  const config = JSON.parse(textOf(await call('GenesisBuilder_get_preset', '0x00')))
  config.parachainInfo.parachainId = 1000
  config.collatorSelection.invulnerables = [ALICE]
  config.session.keys = [[ALICE, ALICE, { aura: ALICE }]]
  const built = await call(
    'GenesisBuilder_build_state',
    u8aToHex(compactAddLength(Buffer.from(JSON.stringify(config)))),
  )
  if (built.result !== '0x00') throw new Error(`The runtime refused its genesis: ${textOf(built)}`)
  return { ...Object.fromEntries(built.storageDiff.filter(([, value]) => value)), [CODE]: wasm }
}

async function readSpec(source) {
  if (!isAbsolute(source)) return JSON.parse(require(`@substrate/connect-known-chains/${source}`).chainSpec)
  const bytes = readFileSync(source)
  if (/^\s*\{/.test(bytes.toString('latin1', 0, 100))) return JSON.parse(bytes)
  // A runtime does not say what its token is. These are Kusama's.
  const properties = { ss58Format: 2, tokenDecimals: 12, tokenSymbol: 'KSM' }
  const top = await buildGenesis(`0x${bytes.toString('hex')}`)
  return { id: 'asset-hub', name: 'Asset Hub', properties, genesis: { raw: { top } } }
}

/** The spec of a known chain, a spec file or a bare runtime, set so that its second block is in the present slot. */
async function genesisOf(source) {
  const spec = await readSpec(source)
  const { raw } = spec.genesis
  const slot = await getAuraSlotDuration(raw.top[CODE])
  raw.top[NOW] = bnToHex((Math.floor(Date.now() / slot) - 2) * slot, { bitLength: 64, isLe: true })
  // Chopsticks finds the next key by the order in which they stand.
  raw.top = Object.fromEntries(Object.entries(raw.top).sort(([a], [b]) => (a < b ? -1 : 1)))
  return { spec, slot }
}

module.exports = { genesisOf }
