const { Ajv2020 } = require('ajv/dist/2020')
const addFormats = require('ajv-formats')
const description = require('../../../docs/openapi.json')

const ajv = addFormats(new Ajv2020({ allErrors: true, allowUnionTypes: true, code: { optimize: false } }))
ajv.addVocabulary(Object.keys(description)).addSchema(description, 'api')

const pointer = (...names) => names.map((name) => encodeURIComponent(String(name).replaceAll('/', '~1'))).join('/')

/** Throws unless `value` fits the schema at that place in the description. */
function checkAgainst(place, value, what = place) {
  const validate = ajv.getSchema(`api#/${place}`)
  if (!validate(value)) throw new Error(`${what} is not as described: ${ajv.errorsText(validate.errors)}`)
}

/** Throws unless an answer is one that the description gives for its route. A route that it lacks may only refuse. */
function checkAnswer({ method, path, status, text }) {
  const what = `${status} to ${method} ${path}`
  const verb = method.toLowerCase()
  const fits = (template) => new RegExp(`^${template.replace(/{\w+}/g, '[^/]+')}/?$`).test(path)
  const template = Object.keys(description.paths).find((each) => fits(each) && description.paths[each][verb])
  const refusals = { 401: { $ref: '#/components/responses/401' }, 404: { $ref: '#/components/responses/404' } }
  const response = (template ? description.paths[template][verb].responses : refusals)[status]
  if (!response) throw new Error(`${what} is not described`)
  if (!response.$ref && !response.content) {
    if (text !== '') throw new Error(`${what} should be empty`)
    return
  }
  const place = response.$ref?.slice(2) ?? pointer('paths', template, verb, 'responses', status)
  checkAgainst(`${place}/${pointer('content', 'application/json', 'schema')}`, JSON.parse(text), what)
}

module.exports = { checkAnswer, description }
