const { QueryFailedError } = require('typeorm')
const { RpcRefusal } = require('../../../lib/chain/rpc')
const { holdsNoLock, isCommit, isRpc, isSql, onCall } = require('./traps')

/** Ninety seconds, by when a statement that has no answer has been given up. */
const SILENT_BLOCKS = 15
const READ_ONLY = '25006'

function errorOf({ to, what }, message) {
  return to === 'sql' ? new QueryFailedError(what, [], new Error(message)) : new Error(message)
}

/** What goes wrong with one RPC call or SQL statement. */
function callFaults(world) {
  const { random } = world

  async function fail(call) {
    const { run, after, fired } = call
    fired(after ? 'after its effect' : 'before its effect')
    if (after) await run().catch(() => {})
    throw errorOf(call, 'The connection was lost')
  }

  async function late({ run, actor, after, fired }) {
    const rounds = random.int(1, 5)
    fired(`${after ? 'the reply' : 'the request'} takes ${rounds} blocks`)
    const early = after && run()
    await actor.holdUp(async () => {
      await Promise.allSettled([early])
      for (let round = 0; round < rounds; round++) {
        world.tick()
        await world.work()
      }
    })
    return early || run()
  }

  async function repeat({ run, fired }) {
    fired()
    await run().catch(() => {})
    return run()
  }

  async function refuse({ fired }) {
    fired()
    throw new RpcRefusal(-32603, 'Internal error')
  }

  /** No answer comes until the deadline. The statement ran at once, runs at the last moment, or never does. */
  async function silence(call) {
    const { run, actor, after, fired } = call
    const last = !after && random.chance(0.5)
    fired(`it ${after ? 'runs at once' : last ? 'runs at the deadline' : 'never runs'}`)
    await actor.holdUp(async () => {
      if (after) await run().catch(() => {})
      for (let round = 0; round < 3; round++) {
        world.tick(SILENT_BLOCKS / 3)
        if (holdsNoLock(call)) await world.work()
      }
      if (last) await run().catch(() => {})
    })
    throw errorOf(call, 'Postgres did not answer in time')
  }

  /** The actor talks to a standby, which answers reads, until Postgres has refused some of its writes. */
  function readOnly({ actor, fired, ...first }) {
    let refusals = random.int(1, 4)
    fired(`until ${refusals} writes are refused`)
    function spring({ run, runReadOnly }) {
      if (refusals <= 0) return run()
      actor.trap({ matches: isSql, skip: 0, spring })
      return runReadOnly().catch((error) => {
        if (error.code === READ_ONLY) refusals--
        throw error
      })
    }
    return spring(first)
  }

  return {
    crash: [10, onCall(world, Boolean, (call) => fail(call).finally(call.actor.life.end))],
    lostReply: [8, onCall(world, isRpc, fail)],
    lateReply: [8, onCall(world, holdsNoLock, late)],
    repeatedRequest: [4, onCall(world, isRpc, repeat)],
    nodeError: [3, onCall(world, isRpc, refuse)],
    lostCommit: [6, onCall(world, isCommit, (call) => fail({ ...call, after: true }))],
    lostConnection: [3, onCall(world, isSql, fail)],
    silentConnection: [2, onCall(world, isSql, silence)],
    readOnlyConnection: [2, onCall(world, isSql, readOnly)],
  }
}

module.exports = { callFaults }
