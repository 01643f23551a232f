const { Client } = require('pg')

/**
 * Cuts every connection to the database at `url`, and makes the new ones read-only, as a failover does while the
 * address still leads to a standby. Returns how to end that, which leaves those connections as they are.
 */
async function failOver(url) {
  const name = new URL(url).pathname.slice(1)
  async function administer(...statements) {
    const client = new Client(Object.assign(new URL(url), { pathname: 'postgres' }).href)
    await client.connect()
    for (const statement of statements) await client.query(statement)
    await client.end()
  }
  await administer(
    `ALTER DATABASE ${name} SET default_transaction_read_only = on`,
    `SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = '${name}'`,
  )
  return () => administer(`ALTER DATABASE ${name} RESET default_transaction_read_only`)
}

module.exports = { failOver }
