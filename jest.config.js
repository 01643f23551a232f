const { availableParallelism } = require('node:os')
const SLOW = require('./tests/support/slow')

// A test that is asked for by its path is run, slow or not.
const namesPath = process.argv.slice(2).some((argument) => /\btests[\\/]/.test(argument))

module.exports = {
  roots: ['tests'],
  testPathIgnorePatterns: namesPath ? [] : SLOW,
  // Tests are JavaScript and load the compiled lib/, as the Subsquid tools do.
  transform: { '[\\\\/](lib|node_modules)[\\\\/].*\\.c?js$': './tests/support/load-once.js' },
  transformIgnorePatterns: ['<rootDir>/tests/'],
  testTimeout: 120_000,
  // Jest would use one worker on two cores, and these tests spend part of their time waiting for blocks.
  maxWorkers: Math.max(3, Math.min(8, availableParallelism() - 1)),
  workerIdleMemoryLimit: '1500MB',
  testSequencer: './tests/support/sequencer.js',
  testEnvironment: './tests/support/environment.js',
  globalSetup: './tests/support/global-setup.js',
  globalTeardown: './tests/support/global-teardown.js',
  reporters: ['default', './tests/support/closing-line.js'],
}
