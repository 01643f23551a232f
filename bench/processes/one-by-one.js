// The product's processor, catching up as the first release did: a stride at a time, one request a block, 24 at once.
const pMap = require('p-map')
const { toBlock } = require('../../lib/indexer/sdk/block')
const source = require('../../lib/indexer/source/catch-up')
const { parentOf } = require('../../lib/indexer/source/node')

const STRIDE = 500
const AT_ONCE = 24

source.catchUp = async function* (node, from, to, _retryPolicy, beforeFiltering) {
  async function edge(hash) {
    const header = await node.header(hash)
    return { header, runtime: await node.runtimeAt(parentOf(header)) }
  }

  for (let first = from; first <= to; first += STRIDE) {
    const hashes = await node.hashesFrom(first, Math.min(STRIDE, to - first + 1))
    await beforeFiltering(first + hashes.length - 1)
    const [start, end] = await Promise.all([edge(hashes[0]), edge(hashes.at(-1))])
    const blocks = await pMap(hashes, (hash) => node.sift(hash, start.runtime), { concurrency: AT_ONCE })
    blocks[blocks.length - 1] ??= toBlock(end.header, end.runtime)
    yield blocks.filter(Boolean)
  }
}

require('./processor')
