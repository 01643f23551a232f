/** A step waits for no timer, so a run that takes a hundred times as long as most will never end. */
const HANGS_AFTER_MS = 4 * 60_000

/** Plays one run, and ends the process if it hangs. */
function simulateOrExit(scenario, stage, seed, log) {
  const timer = setTimeout(() => {
    console.error(`Seed ${seed} hangs, with these still open: ${process.getActiveResourcesInfo()}`)
    console.error(`Replay: ${scenario.command} --seed ${seed} --runs 1 --verbose`)
    process.exit(1)
  }, HANGS_AFTER_MS)
  return scenario.simulate(stage, seed, log).finally(() => clearTimeout(timer))
}

module.exports = { simulateOrExit }
