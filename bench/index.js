// npm run bench [-- --quick] [-- --json] [-- --only KEY]. docs/performance.md gives the method.
const os = require('node:os')
const { Command, Option } = require('commander')

const BENCHMARKS = {
  gatewayRatio: './gateway',
  rpcRatio: './rpc',
  remoteRatio: './remote',
  idleCalls: './idle',
  burstRounds: './burst',
  addedLatencyMs: './latency',
  queryRatio: './query',
  mutationRatio: './mutation',
  growth: './growth',
  indexes: './indexes',
  statusGrowth: './status',
  backlogRatio: './backlog',
  watchGrowth: './watch',
  invoiceRounds: './invoice-burst',
  invoiceRatio: './invoice-rate',
}

async function main() {
  const { quick, json, only } = new Command('npm run bench --')
    .option('--quick', 'smaller sizes, for a first look')
    .option('--json', 'print the figures as JSON, and all else to standard error')
    .addOption(new Option('--only <key...>', 'run only these').choices(Object.keys(BENCHMARKS)))
    .parse()
    .opts()
  const say = json ? console.error : console.log
  const cpus = `${os.availableParallelism()} × ${os.cpus()[0]?.model.trim()}`
  const memory = `${Math.round(os.totalmem() / 2 ** 30)} GB`
  say(`${cpus}, ${memory}, Node ${process.versions.node}, load average ${os.loadavg()[0].toFixed(1)}`)
  if (quick) say('The goals are set for the full sizes. At these, starting up is much of what is measured.')

  const figures = {}
  for (const key of Object.keys(BENCHMARKS).filter((each) => !only || only.includes(each))) {
    const { goal, meets, sizes, run } = require(BENCHMARKS[key])
    const started = performance.now()
    say(`\n${key}`)
    try {
      figures[key] = await run(quick ? sizes.quick : sizes.full, (line) => say(`  ${line}`))
      const verdict = meets(figures[key]) ? 'meets' : 'MISSES'
      say(
        `  ${JSON.stringify(figures[key])}: ${verdict} the goal, ${goal} (${Math.round((performance.now() - started) / 1000)} s)`,
      )
    } catch (error) {
      // A missed goal is a result. Work that was not done, or was done wrong, is a failure.
      console.error(error)
      process.exitCode = 1
    }
  }
  if (json) console.log(JSON.stringify(figures, undefined, 2))
}

// Leaving through `exit` ends the other processes and removes their folders.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130))
main()
