/** What is slow by nature: the simulation, old releases, packaging and real runtimes. `npm run test:slow` runs these. */
module.exports = [
  'tests/simulation/(simulation|sigkill)\\.test',
  'tests/release/',
  'tests/deploy/cloud',
  'tests/client/package',
  'tests/runtimes/',
  'tests/.*/real-runtime',
]
