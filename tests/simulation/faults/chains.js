const { calls } = require('../../../lib/sandbox')
const { OPERATOR, SUDO } = require('../accounts')
const { attempt } = require('../attempt')
const { stuckNode, trailingNode } = require('../nodes')

/** The calls that one kind of work needs, and those that all work needs. */
const FILTERS = {
  refunds: ['Balances.transfer_keep_alive', 'Assets.transfer_keep_alive'],
  energy: ['Energy.generate_energy'],
  names: ['Domains.register_domain', 'Sudo.sudo'],
  remarks: ['System.remark'],
  batches: ['Utility.force_batch', 'Utility.batch'],
}
const FILTERS_ON = {
  seller: ['refunds', 'refunds', 'remarks', 'batches'],
  host: ['energy', 'names', 'remarks', 'batches'],
}

/** The operator signs with the service's key, and so also takes a nonce from under it. */
function drain(world, side, left) {
  const [chain, signer] = [world[side], world.signerOn(side)]
  const surplus = chain.balance(signer) - left
  if (surplus <= 0n) return undefined
  const call = left === 0n ? calls.transferAll(OPERATOR, true) : calls.transfer(OPERATOR, surplus)
  return attempt(() => chain.submit(signer, call))
}

function revokeAuthority({ host }) {
  host.setSudo(SUDO)
  host.removeProxies(SUDO)
}

/** What goes wrong with a chain, or with the node that serves it. */
function chainFaults(world, later) {
  const { random, seller, host, sides } = world
  const anySide = () => random.pick(sides)
  const baseVersion = { seller: seller.specVersion, host: host.specVersion }

  /** Turns something on, on one chain, and later off. */
  const spell = (set) => (fired) => {
    const side = anySide()
    set(side, true)
    fired(`${side}, for ${later(() => set(side, false))} steps`)
  }

  function nodeBehind(fired) {
    const deployment = random.pick(world.deployments)
    const [blocks, stuck] = [random.pick([1, 2, 3, 5, 10, 40]), random.chance(0.5)]
    deployment.sellerNode = stuck ? stuckNode(seller, seller.finalizedHeight - blocks) : trailingNode(seller, blocks)
    const steps = later(() => (deployment.sellerNode = seller))
    fired(`${deployment.name}, ${stuck ? 'stuck' : 'trailing'} ${blocks} blocks back, for ${steps} steps`)
  }

  function droppedTransactions(fired) {
    const isWaiting = (side) => world[side].pending().some(({ signer }) => signer === world.signerOn(side))
    const side = random.shuffled(sides).find(isWaiting)
    if (!side) return
    world[side].dropPool()
    fired(side)
  }

  function replayedTransaction(fired) {
    const { side, bytes } = random.pick(world.submissions.slice(-6)) ?? {}
    if (bytes) fired(`${side}: ${attempt(() => world[side].submitSigned(bytes)) ? 'taken' : 'refused'}`)
  }

  function fork(fired) {
    const [side, requeue] = [anySide(), random.chance(0.5)]
    const { length } = world[side].fork({ depth: random.int(1, 5), requeue })
    if (length > 0) fired(`${side}, ${length} blocks, their transactions ${requeue ? 'requeued' : 'lost'}`)
  }

  function upgrade(fired) {
    const side = anySide()
    if (world[side].specVersion !== baseVersion[side]) return
    world[side].upgrade(side === 'host' ? { generation: 'new', forceBatch: true } : {})
    fired(side)
  }

  function filteredCalls(fired) {
    const side = anySide()
    const what = random.pick(FILTERS_ON[side])
    world[side].filterCalls(FILTERS[what])
    fired(`${side}, ${what}, for ${later(() => world[side].filterCalls([]))} steps`)
  }

  function emptySigner(fired) {
    const side = anySide()
    const left = world[side].balance(world.signerOn(side)) / random.pick([300n, 10_000n, 1_000_000n])
    if (drain(world, side, random.pick([left, 0n]))) fired(`${side}, for ${later(() => world.refill(side))} steps`)
  }

  function lostAuthority(fired) {
    if (host.generation !== 'old') return
    revokeAuthority(world)
    fired(`for ${later(world.authorize)} steps`)
  }

  function pruning(fired) {
    world.prunedBelow = Math.max(world.prunedBelow, host.finalizedHeight - random.int(0, 3))
    host.prune({ below: world.prunedBelow })
    fired(`host, below block ${world.prunedBelow}`)
  }

  const hostWeight = sides?.includes('host') ? 2 : 0
  return {
    outage: [2, spell((side, on) => (world.unreachable[side] = on))],
    nodeBehind: [3, nodeBehind],
    stalledFinality: [4, spell((side, on) => world[side].stallFinality(on))],
    stalledBlocks: [2, spell((side, on) => world[side].stallBlocks(on))],
    droppedTransactions: [6, droppedTransactions],
    replayedTransaction: [4, replayedTransaction],
    fork: [10, fork],
    upgrade: [3, upgrade],
    filteredCalls: [3, filteredCalls],
    emptySigner: [3, emptySigner],
    lostAuthority: [hostWeight, lostAuthority],
    pruning: [hostWeight, pruning],
  }
}

module.exports = { FILTERS, chainFaults, drain, revokeAuthority }
