const { existsSync, mkdtempSync, readFileSync, rmSync } = require('node:fs')
const { tmpdir } = require('node:os')
const { join } = require('node:path')
const { TestEnvironment } = require('jest-environment-node')
const { bindGlobals } = require('./fast-globals')
const { installGuard } = require('./network-guard')

/** Keeps a test file on loopback, and removes its databases and folders after its own hooks have run. */
module.exports = class extends TestEnvironment {
  scratch = mkdtempSync(join(tmpdir(), 'seller-squid-test-'))
  refusals = join(this.scratch, 'refusals')

  async setup() {
    await super.setup()
    this.global.requireInWorker = require
    bindGlobals(this.getVmContext())
    this.global.process.env.TEST_SCRATCH_DIR = this.scratch
    installGuard(this.refusals)
  }

  async teardown() {
    rmSync(this.scratch, { recursive: true, force: true, maxRetries: 5 })
    await super.teardown()
  }

  async handleTestEvent(event, state) {
    if (event.name === 'test_done') event.test.errors.push(...this.takeRefusals())
    if (event.name === 'run_finish') {
      await this.global.closeTestDatabases?.()
      state.unhandledErrors.push(...this.takeRefusals())
    }
  }

  takeRefusals() {
    if (!existsSync(this.refusals)) return []
    const messages = new Set(readFileSync(this.refusals, 'utf8').trim().split('\n'))
    rmSync(this.refusals)
    return [...messages].map((message) => new Error(message))
  }
}
