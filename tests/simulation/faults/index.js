const { assetFaults } = require('./assets')
const { callFaults } = require('./calls')
const { chainFaults } = require('./chains')
const { databaseFaults } = require('./database')
const { keyFaults } = require('./keys')
const { operatorFaults } = require('./operator')

/**
 * Every kind of fault, as `[weight, inject]`. One that takes effect says so through `fired(detail)`, at once or when
 * its trap springs. `later(undo)` ends it some steps on.
 */
function defineFaults(world, later) {
  const groups = [assetFaults, callFaults, chainFaults, databaseFaults, keyFaults, operatorFaults]
  return Object.assign({}, ...groups.map((define) => define(world, later)))
}

/** Injects faults, and writes down those that took effect. */
function createFaults(world, define = defineFaults) {
  const { random } = world
  const schedule = []
  let endings = []
  let step = 0
  // Long spells overlap, so that little is sent among them.
  const longestSpell = random.pick([2, 3, 7])

  function later(undo) {
    const steps = random.int(1, longestSpell)
    endings.push({ at: step + steps, undo })
    return steps
  }

  async function end(until) {
    for (const { undo } of endings.filter(({ at }) => at <= until)) await undo()
    endings = endings.filter(({ at }) => at > until)
  }

  // Each run leaves some kinds out, so that the others are not always drowned by them.
  const faults = Object.entries(define(world, later)).filter(([kind]) => kind === 'twin' || random.chance(0.75))
  const choices = faults.map(([kind, [weight, inject]]) => [weight, { kind, inject }])

  /** Returns the `fired` of a fault that begins now. */
  function noting(kind) {
    const at = step
    return (detail) => schedule.push({ step: at, kind, detail })
  }

  return {
    schedule,
    noting,
    async inject(count) {
      await end(++step)
      for (let i = 0; i < count; i++) {
        const { kind, inject } = random.weighted(choices)
        await inject(noting(kind))
      }
    },
    async stop() {
      await end(Infinity)
      for (const { process } of world.deployments) Object.values(process.actors).forEach((actor) => actor.disarm())
    },
  }
}

/** A blockage is no part of the storm: it has a stretch of the run to itself. */
const faultKinds = (define = defineFaults) => [...Object.keys(define({ seller: {}, host: {} })), 'blockage']

module.exports = { createFaults, defineFaults, faultKinds }
