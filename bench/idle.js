const { deepStrictEqual } = require('node:assert')
const { readHeartbeat } = require('../lib/db/heartbeat')
const { readIndexedHead } = require('../lib/db/indexed-head')
const { until } = require('../tests/support/wait')
const { round } = require('./support/numbers')
const { buildRelease, RELEASE } = require('./support/release')
const { onStage } = require('./support/stage')

const SCHEMES = { ws: 'a WebSocket', http: 'HTTP' }

/** Starts the product's processor or, given its folder, the release's. */
async function startClient(stage, chains, scheme, releaseDir) {
  const name = `${releaseDir ? `release ${RELEASE.name}` : 'product'} over ${SCHEMES[scheme]}`
  const { db, url } = await (releaseDir ? stage.emptyDatabase() : stage.database())
  const child = await stage.child(
    releaseDir ? 'release' : 'processor',
    releaseDir && { RELEASE_DIR: releaseDir, DB_URL: url },
  )
  await child.call('start', { network: await chains.call('open', name, scheme), url })
  await until(async () => (await readHeartbeat(db)).problems.length === 0, { what: `the ${name} to be operational` })
  return { name, db }
}

async function progressOf({ db }) {
  const { problems, host } = await readHeartbeat(db)
  return { problems, seller: (await readIndexedHead(db)).height, host: host.readHeight }
}

module.exports = {
  goal: 'at most 4 for each block, on each chain, over a WebSocket',
  meets: (calls) => calls <= 4,
  // Five blocks are the time between two polls of a node whose subscriptions work. Polls learn the pace from nine.
  sizes: { full: { warmUp: 9, blocks: 15, blockMs: 6000 }, quick: { warmUp: 1, blocks: 5, blockMs: 1000 } },

  run: (size, say) =>
    onStage(async (stage) => {
      const [chains, releaseDir] = await Promise.all([stage.child('counted-chains'), buildRelease()])
      if (!releaseDir) say(`There is no baseline, since this copy lacks commit ${RELEASE.commit} or git`)
      await chains.call('start')
      const versions = releaseDir ? [undefined, releaseDir] : [undefined]
      const clients = await Promise.all(
        Object.keys(SCHEMES).flatMap((scheme) => versions.map((dir) => startClient(stage, chains, scheme, dir))),
      )
      const { calls, heights } = await chains.call('count', size)

      const figures = []
      for (const client of clients) {
        // A processor that had stopped following would be frugal indeed.
        const expected = { problems: [], ...heights }
        await until(async () => (deepStrictEqual(await progressOf(client), expected), true), { what: client.name })
        const [seller, host] = ['seller', 'host'].map((side) =>
          round(calls.filter((call) => call.client === client.name && call.side === side).length / size.blocks),
        )
        say(`${client.name}: ${seller} calls a block on the seller chain, ${host} on the host`)
        figures.push(Math.max(seller, host))
      }
      return figures[0]
    }),
}
