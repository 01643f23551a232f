const isRpc = ({ to }) => to !== 'sql'
const isSql = ({ to }) => to === 'sql'
const isCommit = ({ what, inTransaction }) =>
  what === 'COMMIT' || (!inTransaction && /^(INSERT|WITH stored)/.test(what))
/** Others may act only while the actor holds no lock, or they would wait for it for ever. */
const holdsNoLock = ({ inTransaction }) => !inTransaction
/** The few calls between deciding to sign and having sent, which a blind count would seldom hit. */
const isNearSending = ({ what }) => /^(author_submit|system_accountNextIndex|INSERT INTO settlement.outbox)/.test(what)

/** How often each actor is picked, and about how many calls it makes in a step. */
const ACTORS = [
  [7, { part: 'settlement', reach: 70 }],
  [2, { part: 'indexer', reach: 25 }],
  [1, { part: 'history', reach: 10 }],
]
const STARKNET = [3, { part: 'starknet', reach: 25 }]

/** A fault that lays a trap for one of the coming calls of some actor. */
const onCall = (world, matches, spring) => (fired) => {
  const { random } = world
  const deployment = random.pick(world.deployments)
  const { part, reach } = random.weighted(world.starknet ? [...ACTORS, STARKNET] : ACTORS)
  const actor = deployment.process.actors[part]
  const aimed = part === 'settlement' && matches !== isCommit && random.chance(0.4)
  actor.trap({
    matches: (call) => matches(call) && (!aimed || isNearSending(call)),
    skip: random.int(0, aimed ? 3 : matches === isCommit ? 6 : matches === isSql ? Math.ceil(reach / 3) : reach),
    spring(call) {
      const after = random.chance(0.5)
      const where = `${actor.name}, ${call.to} ${call.what.replace(/\s+/g, ' ').slice(0, 40)}`
      return spring({ ...call, actor, deployment, after, fired: (how) => fired(`${where}${how ? `: ${how}` : ''}`) })
    },
  })
}

module.exports = { holdsNoLock, isCommit, isRpc, isSql, onCall }
