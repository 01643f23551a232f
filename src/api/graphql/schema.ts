import { Server } from '@subsquid/graphql-server/lib/server'
import { Dialect } from '@subsquid/openreader/lib/dialect'
import {
  defaultFieldResolver,
  type GraphQLField,
  type GraphQLScalarType,
  type GraphQLSchema,
  isObjectType,
  Kind,
} from 'graphql'
import type { Context } from '../../server-extension/context'
import { ApiError, badArgument } from '../../server-extension/errors'
// Subsquid finds these by a glob, which misses them when a folder's name holds a bracket.
import '../../server-extension/resolvers'
import { PACKAGE_ROOT } from '../../support/package-root'
import { allowedRows } from './response-size'

type Field = GraphQLField<unknown, Context>

/**
 * Subsquid's schema: what it generates from schema.graphql, and every type-graphql resolver declared so far in this
 * process. OpenCRUD is the dialect that existing dapps speak.
 */
export async function buildSchema(): Promise<GraphQLSchema> {
  const server = new Server({ dir: PACKAGE_ROOT, dialect: Dialect.OpenCrud, subscriptions: true, squidStatus: false })
  // `start` would take the port and the database from the environment, and listen on every interface.
  const schema: GraphQLSchema = await server['schema']()

  for (const type of Object.values(schema.getTypeMap()).filter(isObjectType)) {
    for (const field of Object.values(type.getFields())) {
      if (type === schema.getMutationType()) requireClient(field)
      if (field.args.some(({ name }) => name === 'limit')) boundList(field)
    }
  }
  trimInput(schema.getType('BigInt') as GraphQLScalarType)
  return schema
}

/** An amount is sent as text, which may have been pasted. */
function trimInput(scalar: GraphQLScalarType): void {
  const { parseValue, parseLiteral } = scalar
  scalar.parseValue = (value) => parseValue(typeof value === 'string' ? value.trim() : value)
  scalar.parseLiteral = (node, variables) =>
    parseLiteral(node.kind === Kind.STRING ? { ...node, value: node.value.trim() } : node, variables)
}

/** The check sits on the field itself, so no way of writing or carrying a mutation goes round it. */
function requireClient(field: Field): void {
  const { resolve = defaultFieldResolver } = field
  field.resolve = async (source, args, context, info) => {
    await context.client()
    return resolve(source, args, context, info)
  }
}

/** Refuses a list that was given no `limit` and has more rows than `fitResponse` allowed it. */
function boundList(field: Field): void {
  const { resolve = defaultFieldResolver, subscribe } = field

  // Subsquid would read a limit of 0 on `orders` as no limit at all.
  if (subscribe) {
    field.subscribe = (source, args, context, info) => {
      if (args.limit === 0) throw badArgument('limit', 'must be positive')
      return subscribe(source, args, context, info)
    }
  }

  field.resolve = (source, args, context, info) => {
    if (args.limit === 0) return []
    const max = allowedRows(info.fieldNodes[0]) ?? Infinity
    const check = (rows: unknown[]): unknown[] => {
      if (rows.length <= max) return rows
      throw new ApiError('BAD_USER_INPUT', `"${field.name}" has more than ${max} rows. Give it a limit and an offset.`)
    }
    const rows: unknown[] | Promise<unknown[]> = resolve(source, args, context, info)
    return Array.isArray(rows) ? check(rows) : rows.then(check)
  }
}
