const { inspect } = require('node:util')

const MOST_SHOWN = 10

function summarize(results, { counts, outcomes, faultKinds }) {
  const total = (count) => results.reduce((sum, result) => sum + Number(count(result) ?? 0), 0)
  const tally = (keys, count) => Object.fromEntries(keys.map((key) => [key, total((result) => count(result, key))]))
  const merged = (field) =>
    tally(
      [...new Set(results.flatMap((result) => Object.keys(result[field] ?? {})))].sort(),
      (result, key) => result[field]?.[key],
    )
  return {
    runs: results.length,
    ...tally(counts, (result, key) => result[key]),
    faults: total(({ schedule }) => schedule.length),
    violations: total(({ violations }) => violations.length),
    [outcomes]: merged('outcomes'),
    seen: merged('seen'),
    faultsByKind: tally(faultKinds, ({ schedule }, key) => schedule.filter(({ kind }) => kind === key).length),
    failures: results
      .filter(({ violations }) => violations.length > 0)
      .map(({ seed, violations }) => ({ seed, kinds: [...new Set(violations.map(({ kind }) => kind))] })),
  }
}

function describeSummary(summary, { counts: [sold], outcomes }) {
  const { runs, faults, violations, seen, faultsByKind, failures, seconds } = summary
  const list = (counts) => Object.entries(counts).map(([name, count]) => `${count} ${name}`)
  return [
    `${runs} runs, ${summary[sold]} ${sold}, ${faults} faults, ${violations} violations, in ${seconds} s`,
    `Their ${outcomes}: ${list(summary[outcomes]).join(', ')}`,
    `Among them: ${list(seen).join(', ')}`,
    `Faults: ${list(faultsByKind).join(', ')}`,
    ...failures.map(({ seed, kinds }) => `Seed ${seed} failed: ${kinds.join(', ')}`),
  ].join('\n')
}

function describeFailure({ seed, setup, schedule, violations }, { command }, without) {
  return [
    `Seed ${seed} failed. Replay: ${command} --seed ${seed} --runs 1${without ? ` --without ${without}` : ''}`,
    ...violations.slice(0, MOST_SHOWN).map(({ kind, message }) => `  ${kind}: ${message}`),
    ...(violations.length > MOST_SHOWN ? [`  and ${violations.length - MOST_SHOWN} more`] : []),
    `Setup: ${inspect(setup, { breakLength: Infinity })}`,
    'Faults:',
    ...schedule.map(({ step, kind, detail }) => `  step ${String(step).padStart(2)}  ${kind}: ${detail}`),
    '',
  ].join('\n')
}

module.exports = { describeFailure, describeSummary, summarize }
