const { default: Sequencer } = require('@jest/test-sequencer')

/** Short files that run for long, since they start processes, browsers or real runtimes. */
const SLOW = /[\\/]tests[\\/](simulation|runtimes|web|cli|deploy|release)[\\/]/

/** With no timings from an earlier run, jest starts the largest files first, and a slow one is left to run alone at the end. */
module.exports = class extends Sequencer {
  async sort(tests) {
    const sorted = await super.sort(tests)
    const isFirst = ({ path, duration }) => duration === undefined && SLOW.test(path)
    return [...sorted.filter(isFirst), ...sorted.filter((test) => !isFirst(test))]
  }
}
