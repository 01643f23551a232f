// Plays the runs that simulation.test.js asks for, all in this one process, since starting one costs as much as several runs.
const { closeDatabases } = require('../support/database')
const { describeFailure, summarize } = require('./report')
const { INVOICES, ORDERS } = require('./scenarios')
const { simulateOrExit } = require('./watchdog')
const { putBack } = require('./without')

const opening = INVOICES.openStage()

async function play({ invoices, seeds, without }) {
  const [scenario, stage] = [invoices ? INVOICES : ORDERS, await opening]
  const results = []
  scenario.safeguards[without]?.()
  for (const seed of seeds) results.push(await simulateOrExit(scenario, stage, seed))
  putBack()
  const failed = results.filter(({ violations }) => violations.length > 0)
  return { ...summarize(results, scenario), report: failed.map((each) => describeFailure(each, scenario)).join('') }
}

process.on('message', async (asked) => process.send(await play(asked)))
process.on('disconnect', async () => {
  await (await opening).close()
  await closeDatabases()
})
