const { inspect } = require('node:util')
const { FAULT_KINDS } = require('./faults')

const MOST_SHOWN = 10

function summarize(results) {
  const total = (count) => results.reduce((sum, result) => sum + count(result), 0)
  const tally = (keys, count) => Object.fromEntries(keys.map((key) => [key, total((result) => count(result, key))]))
  return {
    runs: results.length,
    orders: total(({ orders }) => orders),
    faults: total(({ schedule }) => schedule.length),
    violations: total(({ violations }) => violations.length),
    reindexed: total(({ reindexed }) => (reindexed ? 1 : 0)),
    payments: tally(['delivered', 'refunded', 'held', 'unclaimed'], ({ outcomes }, key) => outcomes[key] ?? 0),
    seen: tally([...new Set(results.flatMap(({ seen }) => Object.keys(seen)))], ({ seen }, key) => seen[key] ?? 0),
    faultsByKind: tally(FAULT_KINDS, ({ schedule }, key) => schedule.filter(({ kind }) => kind === key).length),
    failures: results
      .filter(({ violations }) => violations.length > 0)
      .map(({ seed, violations }) => ({ seed, kinds: [...new Set(violations.map(({ kind }) => kind))] })),
  }
}

function describeSummary({ runs, orders, faults, violations, payments, seen, faultsByKind, failures, seconds }) {
  const list = (counts) => Object.entries(counts).map(([name, count]) => `${count} ${name}`)
  return [
    `${runs} runs, ${orders} orders, ${faults} faults, ${violations} violations, in ${seconds} s`,
    `Payments: ${list(payments).join(', ')}`,
    `Among them: ${list(seen).join(', ')}`,
    `Faults: ${list(faultsByKind).join(', ')}`,
    ...failures.map(({ seed, kinds }) => `Seed ${seed} failed: ${kinds.join(', ')}`),
  ].join('\n')
}

function describeFailure({ seed, setup, schedule, violations }, without) {
  return [
    `Seed ${seed} failed. Replay: npm run simulate -- --seed ${seed} --runs 1${without ? ` --without ${without}` : ''}`,
    ...violations.slice(0, MOST_SHOWN).map(({ kind, message }) => `  ${kind}: ${message}`),
    ...(violations.length > MOST_SHOWN ? [`  and ${violations.length - MOST_SHOWN} more`] : []),
    `Setup: ${inspect(setup, { breakLength: Infinity })}`,
    'Faults:',
    ...schedule.map(({ step, kind, detail }) => `  step ${String(step).padStart(2)}  ${kind}: ${detail}`),
    '',
  ].join('\n')
}

module.exports = { describeFailure, describeSummary, summarize }
