const { readFileSync } = require('node:fs')
const { join } = require('node:path')
const { buildSchema, findBreakingChanges, findDangerousChanges } = require('graphql')
const { ROOT } = require('../support/cli')
const BREAKS = require('./breaks')
const { readFixture, RELEASES } = require('./history')
const { observe } = require('./observe')
const { missing, shapeOf, tidy } = require('./shapes')

const releases = RELEASES.map(readFixture).map(({ version, read }) => ({
  version,
  schema: read('schema.graphql'),
  contract: JSON.parse(read('contract.json')),
}))

describe('today’s package', () => {
  let today
  // The newest stored shop has all that the earlier ones had, so one run answers for every release.
  beforeAll(async () => (today = await observe(ROOT, RELEASES.at(-1))), 300_000)
  const lost = (contract, subject) => missing(contract[subject], today.facts[subject])

  describe.each(releases)('offers all that release $version did', ({ schema, contract }) => {
    test('GraphQL', () => {
      const schemas = [schema, today.schema].map((text) => buildSchema(text))
      const newDefaults = findDangerousChanges(...schemas).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE')
      expect([...findBreakingChanges(...schemas), ...newDefaults]).toEqual([])
    })

    test.each(Object.keys(contract))('%s', (subject) => {
      expect(lost(contract, subject).filter((fact) => !BREAKS.some(({ facts }) => facts.test(fact)))).toEqual([])
    })
  })

  test('has every break that is listed', () => {
    const all = releases.flatMap(({ contract }) => Object.keys(contract).flatMap((subject) => lost(contract, subject)))
    expect(BREAKS.filter(({ facts }) => !all.some((fact) => facts.test(fact)))).toEqual([])
  })
})

test('every break has its upgrade step in the changelog', () => {
  const sections = readFileSync(join(ROOT, 'CHANGELOG.md'), 'utf8').split(/^#+ /m)
  const steps = sections
    .filter((section) => section.startsWith('Upgrading'))
    .join('')
    .replace(/\s+/g, ' ')
  expect(BREAKS.filter(({ step }) => !step || !steps.includes(step))).toEqual([])
})

test('an added key is no break, and one that is gone or of another type is', () => {
  const lost = (value) => missing(tidy(shapeOf({ id: 'a', price: null, steps: [{ block: 1 }] })), tidy(shapeOf(value)))
  expect(lost({ id: 'b', price: '1', steps: [{ block: 2, chain: 'host' }], more: true })).toEqual([])
  expect(lost({ id: 1, steps: [{}] })).toEqual(['.id: string', '.price', '.steps[].block: number'])
})
