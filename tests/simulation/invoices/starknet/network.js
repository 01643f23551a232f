const { STARKNET_TOKENS, StarknetChain, StarknetNode, starknetAddress } = require('../../../../lib/sandbox/starknet')

const MERCHANT = starknetAddress('merchant')

/** The settings of Starknet, and how its chain and nodes behave. */
function drawStarknet(random) {
  const finality = random.chance(0.8) ? 'l1' : 'l2'
  const tokens = Object.values(STARKNET_TOKENS)
  const settings = { address: MERCHANT, rpcUrls: ['http://127.0.0.1/'], startBlock: 0, tokens, finality }
  return {
    settings,
    /** A twin takes fewer tokens. */
    ofTwin: { ...settings, tokens: [STARKNET_TOKENS.USDC] },
    l1Lag: random.int(1, 6),
    blocksPerRead: random.pick([16, 2000]),
    node: random.pick([{}, {}, { pageSize: 2 }, { blocksPerPage: 8 }, { specVersion: '0.9.0', keptStates: 3 }]),
    /** Every fee is then a transfer to the merchant. */
    isSequencer: random.chance(0.2),
  }
}

/** A Starknet on the world's clock, with a node for each deployment. */
function createStarknet({ settings, l1Lag, node, isSequencer }, clock) {
  let stamp
  const sequencer = isSequencer ? settings.address : undefined
  const chain = new StarknetChain({ clock: { now: () => stamp ?? clock.now() }, sequencer })

  const starknet = {
    chain,
    l1Lag,
    stalled: { l1: false, l2: false },
    newNode: () => Object.assign(new StarknetNode(chain), node),

    tick() {
      if (!starknet.stalled.l2) chain.produceBlock()
      if (!starknet.stalled.l1) chain.acceptOnL1(chain.head.height - starknet.l1Lag)
    },

    /** The times of the newest block and of the newest that settles an invoice. */
    times() {
      const final = settings.finality === 'l1' ? chain.blocks[chain.l1Height] : chain.head
      return { latest: chain.head.timestamp * 1000, final: (final?.timestamp ?? 0) * 1000 }
    },

    /** Takes back as many of the last blocks as L1 allows, and returns them. */
    takeBack(most) {
      const depth = Math.min(most, chain.head.height - Math.max(chain.l1Height, 0))
      const undone = chain.blocks.slice(chain.blocks.length - depth)
      if (depth > 0) chain.reorg(depth)
      return undone
    },

    /** Makes these blocks again, with their transactions and times, each one higher than it was. */
    remake(blocks) {
      const pending = chain.pending.splice(0)
      for (const { timestamp, transactions } of [{ ...chain.head, transactions: [] }, ...blocks]) {
        ;[stamp, chain.pending] = [timestamp * 1000, [...transactions]]
        chain.produceBlock()
      }
      ;[stamp, chain.pending] = [undefined, pending]
    },
  }
  return starknet
}

module.exports = { createStarknet, drawStarknet }
