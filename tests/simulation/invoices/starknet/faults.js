/** What goes wrong with Starknet, or with a deployment's node of it. */
function starknetFaults({ random, starknet, deployments, setup }, later, shop) {
  const transactionsOf = (blocks) => blocks.flatMap(({ transactions }) => transactions)

  /** The new chain is shorter than the old one, as long, or longer. */
  function replace(undone) {
    const { chain } = starknet
    const fate = random.pick(['lost', 'requeued', 'requeued later'])
    const transactions = random.shuffled(transactionsOf(undone))
    const requeue = () => chain.pending.push(...transactions)
    shop.note('reorged', { hashes: transactions.map(({ hash }) => hash) })
    if (fate === 'requeued') requeue()
    if (fate === 'requeued later') later(requeue)
    chain.produceBlocks(undone.length + random.int(-1, 1))
    return fate
  }

  function reorg(fired) {
    const undone = starknet.takeBack(random.int(1, 8))
    if (undone.length === 0) return false
    // An operator who settles on L2 has accepted that a reorg can take a payment away, so there it only moves them.
    const onlyMoves = setup.starknet.settings.finality === 'l2' || random.chance(0.15)
    if (onlyMoves) starknet.remake(undone)
    fired(
      `${undone.length} blocks, their ${transactionsOf(undone).length} transactions ${onlyMoves ? 'moved' : replace(undone)}`,
    )
    return true
  }

  const ofNode = (set) => (fired) => {
    const { name, starknetNode } = random.pick(deployments)
    set(starknetNode, true)
    fired(`${name}, for ${later(() => set(starknetNode, false))} steps`)
  }

  function deadFork(fired) {
    const { name, starknetNode } = random.pick(deployments)
    starknetNode.freeze()
    const steps = later(() => starknetNode.thaw())
    reorg((how) => fired(`${name}, for ${steps} steps, after a reorg of ${how}`))
  }

  function stall(fired) {
    const layer = random.pick(['l1', 'l1', 'l2'])
    starknet.stalled[layer] = true
    fired(`${layer}, for ${later(() => (starknet.stalled[layer] = false))} steps`)
  }

  const weight = starknet ? 1 : 0
  return {
    starknetReorg: [14 * weight, reorg],
    starknetOutage: [6 * weight, ofNode((node, on) => (node.down = on))],
    starknetNodeBehind: [4 * weight, ofNode((node, on) => (node.lag = on ? random.pick([1, 3, 10]) : 0))],
    starknetDeadFork: [4 * weight, deadFork],
    starknetStall: [4 * weight, stall],
  }
}

module.exports = { starknetFaults }
