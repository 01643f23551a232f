const { administer } = require('./database')

/**
 * Cuts every connection to the database at `url`, and makes the new ones read-only, as a failover does while the
 * address still leads to a standby. Returns how to end that, which leaves those connections as they are.
 */
async function failOver(url) {
  const name = new URL(url).pathname.slice(1)
  const serverUrl = Object.assign(new URL(url), { pathname: 'postgres' }).href
  await administer(
    serverUrl,
    `ALTER DATABASE ${name} SET default_transaction_read_only = on`,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`,
  )
  return () => administer(serverUrl, `ALTER DATABASE ${name} RESET default_transaction_read_only`)
}

module.exports = { failOver }
