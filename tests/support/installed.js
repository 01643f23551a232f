const { existsSync } = require('node:fs')
const { delimiter, join } = require('node:path')

/** The path of a program of this machine, if it has it. A plain user's PATH lacks /usr/sbin. */
const findInstalled = (name) =>
  [...process.env.PATH.split(delimiter), '/usr/sbin'].map((dir) => join(dir, name)).find((path) => existsSync(path))

/** `describe`, for tests that need a program. Without it they are skipped aloud, and in CI they fail. */
function describeWith(program, name, body) {
  if (findInstalled(program)) return describe(name, body)
  const missing = `${program} is not installed (apt-get install ${program}), so "${name}" cannot be tested.`
  if (process.env.CI === 'true') return test(name, () => Promise.reject(new Error(missing)))
  process.stderr.write(`SKIPPED: ${missing}\n`)
  describe.skip(name, body)
}

module.exports = { describeWith, findInstalled }
