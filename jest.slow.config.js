const SLOW = require('./tests/support/slow')

module.exports = {
  ...require('./jest.config'),
  testPathIgnorePatterns: [],
  testRegex: SLOW.map((start) => `${start}.*(?<=\\.test)\\.js$`),
}
