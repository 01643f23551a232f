/**
 * One loop of one process, as the outside world sees it: a stream of RPC and SQL calls.
 * A trap lies in wait for one of them, and takes its place.
 */
function createActor({ name, life }) {
  const traps = []
  /** While one call is held up the others wait, so that nothing races with what happens meanwhile. */
  let delay
  let openCalls = 0
  let onBlocked

  /** A step that has no call open, and has not ended, waits for something of another actor's. */
  const noticeBlock = () => onBlocked && setImmediate(() => openCalls === 0 && onBlocked?.())

  async function perform(call) {
    openCalls++
    try {
      return await intercept(call)
    } finally {
      if (--openCalls === 0) noticeBlock()
    }
  }

  async function intercept(call) {
    while (delay) await delay
    // A dead process does nothing more, and Postgres rolls back what it left open.
    if (life.dead && call.what !== 'ROLLBACK') throw new Error('The process is dead')
    const due = call.what === 'ROLLBACK' ? [] : traps.filter((trap) => trap.matches(call) && trap.skip-- <= 0)
    if (due.length === 0) return call.run()
    traps.splice(traps.indexOf(due[0]), 1)
    return due[0].spring(call)
  }

  const actor = {
    name,
    life,
    busy: false,
    /** Makes a call, which has a `to`, a `what` and a `run`. */
    perform,
    /** `spring(call)` stands in for the call that `matches`, after `skip` such calls. */
    trap: (trap) => traps.push(trap),
    disarm: () => traps.splice(0),
    holdUp: (meanwhile) => (delay = meanwhile().finally(() => (delay = undefined))),

    /** Resolves if the step under way can go no further by itself. */
    blocked: () =>
      new Promise((resolve) => {
        onBlocked = resolve
        noticeBlock()
      }),

    /** Runs one step, unless this actor is already in the middle of one. */
    async step(work) {
      if (actor.busy || life.dead) return
      actor.busy = true
      try {
        await work()
        while (delay) await delay
      } finally {
        actor.busy = false
        onBlocked = undefined
      }
    },
  }
  return actor
}

module.exports = { createActor }
