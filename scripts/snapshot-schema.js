// Writes the whole GraphQL schema to docs/schema.graphql. A test fails while the two differ.
const { writeFileSync } = require('node:fs')
const { join } = require('node:path')
const { lexicographicSortSchema, printSchema } = require('graphql')
const { buildSchema } = require('../lib/api/graphql/schema')

const SNAPSHOT = join(__dirname, '..', 'docs', 'schema.graphql')
const HEADER = '# Everything that the API serves. Written by `npm run schema:snapshot`.\n\n'

async function currentSchema() {
  return HEADER + printSchema(lexicographicSortSchema(await buildSchema()))
}

if (require.main === module) currentSchema().then((schema) => writeFileSync(SNAPSHOT, schema))

module.exports = { currentSchema, SNAPSHOT }
