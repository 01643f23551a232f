const { tempFolder } = require('./folders')

const isPlain = (value) => value?.constructor?.name === 'Object'

function merge(defaults, overrides) {
  if (!isPlain(defaults) || !isPlain(overrides)) return overrides
  return { ...defaults, ...Object.fromEntries(Object.entries(overrides).map(([k, v]) => [k, merge(defaults[k], v)])) }
}

/**
 * `Settings` that name nothing beyond loopback. Overrides are merged at every depth; arrays are replaced.
 * `host: 'off'` leaves out all that belongs to a host chain.
 */
function testSettings(overrides = {}) {
  const defaults = {
    seller: {
      name: 'polkadot',
      rpcUrls: [],
      gatewayUrl: 'off',
      token: 'DOT',
      tokenDecimals: 10,
      ss58Prefix: 0,
      startBlock: 0,
      treasury: `0x${'7e'.repeat(32)}`,
      previousPayers: [],
    },
    host: { name: 'subsocial', ss58Prefix: 28, rpcUrls: [], previousRegistrars: [] },
    protocol: { protName: 'social_t_0', destination: '1' },
    terms: { priceFactor: '0.01', tlds: ['sub', 'polka'], energy: { enabled: true, max: 1000n * 10n ** 10n } },
    paused: false,
    stallMs: 5 * 60_000,
    refunds: {},
    dataDir: overrides.dataDir ?? tempFolder(),
    listenHost: '127.0.0.1',
    gqlPort: 0,
    webPort: 0,
  }
  const settings = merge(defaults, overrides)
  if (overrides.host === 'off') for (const key of ['host', 'protocol', 'terms']) delete settings[key]
  return settings
}

module.exports = { testSettings }
