// A Starknet that a test writes block by block, behind the source's interface.
const { followStarknet } = require('../../../lib/invoices/starknet/follow')
const { silentLog } = require('../../../lib/support/log')

const felt = (text) => `0x0${text.repeat(63).slice(0, 63)}`
const [MERCHANT, SENDER] = [felt('5e'), felt('4b')]
const USDC = { name: 'USDC', contract: felt('3c'), decimals: 6 }
const ETH = { name: 'ETH', contract: felt('49'), decimals: 18 }

/** `StarknetSettings`. */
const starknetSettings = (overrides) => ({
  address: MERCHANT,
  rpcUrls: [],
  startBlock: 0,
  tokens: [USDC, ETH],
  finality: 'l1',
  ...overrides,
})

const BLOCKS_PER_READ = 2

let made = 0
const hash = () => `0x${(++made).toString(16).padStart(64, '0')}`

/** `follow()` reads all that is new into `store`. */
function stagedStarknet(
  store,
  { clock = { now: Date.now }, settings = starknetSettings(), chainId = 'SN_SEPOLIA' } = {},
) {
  const blocks = []
  let l1Height = -1
  const headerOf = ({ height, hash, time }) => ({ height, hash, time })

  const source = {
    chainId: async () => chainId,
    heads: async () => ({ latest: headerOf(blocks.at(-1)), l1Height }),
    blockAt: async (height) => blocks[height] && headerOf(blocks[height]),
    async read(from, to, watches) {
      const isWatched = (each) =>
        watches.some(({ address, contracts }) => address === each.to && contracts.includes(each.contract))
      const some = blocks.slice(from, Math.min(to + 1, from + BLOCKS_PER_READ))
      const transfers = some.flatMap((block) =>
        block.transfers.filter(isWatched).map((each) => ({ ...each, block: headerOf(block) })),
      )
      return { transfers, parentHash: blocks[from - 1]?.hash, last: headerOf(some.at(-1)) }
    },
    close() {},
  }

  const chain = {
    source,
    settings,
    /** A transfer to the merchant, to put in a block. */
    transfer({ contract }, planck, to = MERCHANT) {
      const transactionHash = hash()
      return { id: `${transactionHash}-0`, transactionHash, contract, from: SENDER, to, planck }
    },
    block: (...transfers) => void blocks.push({ height: blocks.length, hash: hash(), time: clock.now(), transfers }),
    acceptOnL1: () => void (l1Height = blocks.length - 1),
    /** Takes back every block that is not on L1. */
    reorg: () => void blocks.splice(l1Height + 1),
    /** `twin` has the settings of another process. */
    async follow(twin) {
      while (await followStarknet({ source, store, settings, log: silentLog, ...twin }));
    },
  }
  chain.block()
  chain.acceptOnL1()
  return chain
}

module.exports = { ETH, felt, MERCHANT, SENDER, stagedStarknet, starknetSettings, USDC }
