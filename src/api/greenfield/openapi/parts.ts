// Short forms for JSON Schema and OpenAPI 3.1.
import { z } from 'zod'

export type Schema = Record<string, unknown>

export const ref = (name: string): Schema => ({ $ref: `#/components/schemas/${name}` })
export const string = (description?: string): Schema => ({ type: 'string', description })
export const number = (description?: string): Schema => ({ type: 'number', description })
export const integer = (description?: string): Schema => ({ type: 'integer', description })
export const boolean = (description?: string): Schema => ({ type: 'boolean', description })
export const array = (items: Schema, description?: string): Schema => ({ type: 'array', items, description })
export const words = (all: readonly string[], description?: string): Schema => ({ ...string(description), enum: all })
export const orNull = (schema: Schema): Schema => ({ anyOf: [schema, { type: 'null' }] })
export const link = (description: string): Schema => ({ ...string(description), format: 'uri' })
export const time = (what: string): Schema => integer(`${what}, in seconds since 1970.`)
export const decimal = (description: string): Schema => ({ ...string(description), pattern: '^-?\\d+(\\.\\d+)?$' })

/** An object that we send. It has these fields and no others, and all of them but the `optional` ones. */
export const sent = (properties: Record<string, Schema>, optional: string[] = []): Schema => ({
  type: 'object',
  properties,
  required: Object.keys(properties).filter((name) => !optional.includes(name)),
  additionalProperties: false,
})

/** What a schema of requests takes. */
export function taken(request: z.ZodType): Schema {
  const { $schema, ...schema } = z.toJSONSchema(request, { io: 'input' })
  return schema
}

export const parameter = (place: 'query' | 'header', name: string, schema: Schema): Schema => {
  const { description, ...rest } = schema
  return { name, in: place, description, schema: rest }
}

export const json = (schema: Schema): Schema => ({ 'application/json': { schema } })
const error = (description: string): Schema => ({ description, content: json(ref('Error')) })

export const RESPONSES = {
  400: error('The request cannot be met, as when no token has a rate or nothing is left to refund.'),
  401: error('The key is missing or wrong.'),
  404: error('There is no such store, invoice, webhook or route.'),
  409: error('The request is at odds with what is stored.'),
  413: error('The body is too large.'),
  422: { description: 'A field is wrong. Nothing was stored.', content: json(ref('ValidationErrors')) },
  429: error('Too many wrong keys, or too many new invoices at once. `Retry-After` says how many seconds to wait.'),
  503: error('The store does not answer, no processor has caught up yet, or the seller is paused.'),
}
type Failure = keyof typeof RESPONSES

export interface Operation {
  method: 'get' | 'post' | 'put' | 'delete'
  /** Under `/api/v1`. */
  path: string
  id: string
  summary: string
  description?: string
  parameters?: Schema[]
  takes?: Schema
  /** Undefined for an empty answer. */
  gives?: Schema
  /** Beside those that any route with a key can give. */
  fails?: Failure[]
  needsNoKey?: boolean
}

export function describe(operation: Operation): Schema {
  const { path, id, summary, description, parameters = [], takes, gives, fails = [], needsNoKey } = operation
  const inPath = [...path.matchAll(/{(\w+)}/g)].map(([, name]) => ({
    name,
    in: 'path',
    required: true,
    schema: string(),
  }))
  const failures = [
    ...fails,
    ...(needsNoKey ? [] : [401, 429, 503]),
    ...(inPath.length > 0 ? [404] : []),
    ...(takes ? [413, 422] : []),
  ]
  return {
    operationId: id,
    summary,
    description,
    security: needsNoKey ? [] : undefined,
    parameters: inPath.length + parameters.length > 0 ? [...inPath, ...parameters] : undefined,
    requestBody: takes && { required: true, content: json(takes) },
    responses: {
      200: { description: 'Done.', content: gives && json(gives) },
      ...Object.fromEntries(failures.map((status) => [status, { $ref: `#/components/responses/${status}` }])),
    },
  }
}
