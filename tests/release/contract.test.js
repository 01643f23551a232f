const { buildSchema, findBreakingChanges, findDangerousChanges } = require('graphql')
const { ROOT } = require('../support/cli')
const { readFixture } = require('./history')
const { observe } = require('./observe')
const { missing, shapeOf, tidy } = require('./shapes')

const { read } = readFixture()
const contract = JSON.parse(read('contract.json'))

describe('all that release 0.1.0 offered is still there', () => {
  let today
  beforeAll(async () => (today = await observe(ROOT)), 300_000)

  test('GraphQL', () => {
    const schemas = [read('schema.graphql'), today.schema].map((text) => buildSchema(text))
    const newDefaults = findDangerousChanges(...schemas).filter(({ type }) => type === 'ARG_DEFAULT_VALUE_CHANGE')
    expect([...findBreakingChanges(...schemas), ...newDefaults]).toEqual([])
  })

  test.each(Object.keys(contract))('%s', (subject) => {
    expect(missing(contract[subject], today.facts[subject])).toEqual([])
  })
})

test('an added key is no break, and one that is gone or of another type is', () => {
  const lost = (value) => missing(tidy(shapeOf({ id: 'a', price: null, steps: [{ block: 1 }] })), tidy(shapeOf(value)))
  expect(lost({ id: 'b', price: '1', steps: [{ block: 2, chain: 'host' }], more: true })).toEqual([])
  expect(lost({ id: 1, steps: [{}] })).toEqual(['.id: string', '.price', '.steps[].block: number'])
})
