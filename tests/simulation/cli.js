const { Command, InvalidArgumentError, Option } = require('commander')
const { createLog } = require('../../lib/support/log')
const { closeDatabases } = require('../support/database')
const { describeFailure, describeSummary, summarize } = require('./report')
const { INVOICES, ORDERS } = require('./scenarios')
const { simulateOrExit } = require('./watchdog')

const atLeast = (least) => (text) => {
  if (/^\d{1,15}$/.test(text) && Number(text) >= least) return Number(text)
  throw new InvalidArgumentError(`Give a whole number, ${least} or more.`)
}

const scenario = process.argv.includes('--invoices') ? INVOICES : ORDERS
const options = new Command('npm run simulate --')
  .description('Runs the indexer and settlement through purchases and faults, and audits the chains.')
  .option('--invoices', 'sell by invoice, mostly with no host chain')
  .option('--seed <n>', 'the seed of the first run; each further run takes the next', atLeast(0), 1)
  .option('--runs <n>', 'how many runs', atLeast(1), 20)
  .option('--bail', 'stop after the first run that has a violation')
  .option('--json', 'print the summary as JSON')
  .option('--verbose', 'show what the service logs')
  .addOption(
    new Option('--without <safeguard>', 'take a safeguard out, to see it missed').choices(
      Object.keys(scenario.safeguards),
    ),
  )
  .exitOverride(({ exitCode }) => process.exit(exitCode === 0 ? 0 : 2))
  .parse()
  .opts()

async function main({ seed, runs, bail, json, verbose, without }) {
  if (without) scenario.safeguards[without]()
  const log = verbose ? createLog({ level: 'debug', pretty: true }) : undefined
  const stage = await scenario.openStage()
  const results = []
  try {
    for (let run = 0; run < runs; run++) {
      const result = await simulateOrExit(scenario, stage, seed + run, log)
      results.push(result)
      if (result.violations.length > 0) {
        console.error(describeFailure(result, scenario, without))
        if (bail) break
      }
      if (results.length % 50 === 0 && results.length < runs) console.error(`${results.length} of ${runs} runs`)
    }
  } finally {
    await stage.close()
    await closeDatabases()
  }
  const summary = { seed, ...summarize(results, scenario), seconds: Math.round(process.uptime()) }
  console.log(json ? JSON.stringify(summary) : describeSummary(summary, scenario))
  process.exitCode = summary.violations > 0 ? 1 : 0
}

main(options)
