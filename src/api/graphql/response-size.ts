import {
  type ArgumentNode,
  type DocumentNode,
  type ExecutionArgs,
  type FieldNode,
  getNamedType,
  getOperationAST,
  getOperationRootType,
  type GraphQLField,
  type GraphQLNamedType,
  isInterfaceType,
  isObjectType,
  Kind,
  type SelectionSetNode,
  valueFromASTUntyped,
  visit,
} from 'graphql'
import { ApiError, badArgument } from '../../server-extension/errors'
import { fragmentsOf } from './document-size'
import type { Limits } from './limits'

/** How many values a selection could yield, when each list without a `limit` may have this share of its usual rows. */
type Size = (share: number) => number

const SHARES = [1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64]
/** What Subsquid gives a connection that has no `first`. */
const CONNECTION_ROWS = 100

/** The `limit` arguments that we added, each with the most rows that its list may have. */
const added = new WeakMap<ArgumentNode, number>()

/** The most rows of a list that was given no `limit`; undefined if it was given one. */
export function allowedRows(list: FieldNode | undefined): number | undefined {
  const last = list?.arguments?.at(-1)
  return last && added.get(last)
}

/** One row more than is allowed is fetched, so that a longer list is refused and never cut short in silence. */
function withLimit(list: FieldNode, rows: number): FieldNode {
  const name = { kind: Kind.NAME, value: 'limit' }
  const limit: ArgumentNode = { kind: Kind.ARGUMENT, name, value: { kind: Kind.INT, value: String(rows + 1) } }
  added.set(limit, rows)
  return { ...list, arguments: [...(list.arguments ?? []).filter((each) => each.name.value !== 'limit'), limit] }
}

/** How many rows a filter can match, where it names their ids. An `OR` beside them lets others in. */
function mostMatches(where: unknown): number {
  const { id_eq: id, id_in: ids, OR: otherwise } = (where ?? {}) as Record<string, unknown>
  if (otherwise) return Infinity
  return typeof id === 'string' ? 1 : Array.isArray(ids) ? Math.max(ids.length, 1) : Infinity
}

/** A request's variables as they were sent, with the operation's defaults. */
export function variablesOf({ document, operationName, variableValues }: ExecutionArgs): Record<string, unknown> {
  const defaults = getOperationAST(document, operationName)?.variableDefinitions?.map(({ variable, defaultValue }) => [
    variable.name.value,
    defaultValue && valueFromASTUntyped(defaultValue),
  ])
  return { ...Object.fromEntries(defaults ?? []), ...variableValues }
}

const rowsAt = (usual: number, share: number): number => Math.max(1, Math.floor(usual * share))

/**
 * Returns a valid document with a limit on each of its lists, or throws if no limits make its response small enough.
 * Subsquid's own check refuses every list that has none, misses aliases, and lets a negative limit pay for a large one.
 */
export function fitResponse(request: ExecutionArgs, limits: Limits): DocumentNode {
  const { schema, document, operationName } = request
  const operation = getOperationAST(document, operationName)
  if (!operation) return document
  const root = getOperationRootType(schema, operation)
  const fragments = fragmentsOf(document)
  const variables = variablesOf(request)
  /** The lists without a limit, each with its usual rows. */
  const open = new Map<FieldNode, number>()

  function valueOf(node: FieldNode, name: string): unknown {
    const argument = node.arguments?.find((each) => each.name.value === name)
    return argument && valueFromASTUntyped(argument.value, variables)
  }

  function countIn(node: FieldNode, name: string): number | undefined {
    const count = valueOf(node, name)
    if (typeof count !== 'number') return undefined
    if (count < 0) throw badArgument(name, 'must not be negative')
    return count
  }

  function rowsOf(node: FieldNode, field: GraphQLField<unknown, unknown>, atRoot: boolean): Size {
    const takes = (argument: string): boolean => field.args.some(({ name }) => name === argument)
    const most = mostMatches(valueOf(node, 'where'))
    // A connection fetches one row more, to learn whether there is another page.
    const given = takes('first')
      ? (countIn(node, 'first') ?? CONNECTION_ROWS) + 1
      : takes('limit')
        ? countIn(node, 'limit')
        : 1
    if (given !== undefined) return () => Math.min(given, most)
    const usual = atRoot ? limits.rows : limits.nestedRows
    open.set(node, usual)
    return (share) => Math.min(rowsAt(usual, share), most)
  }

  function sizeOfField(node: FieldNode, parent: GraphQLNamedType | undefined): Size {
    const field = isObjectType(parent) || isInterfaceType(parent) ? parent.getFields()[node.name.value] : undefined
    if (!field || !node.selectionSet) return () => 1
    const rows = rowsOf(node, field, parent === root)
    const row = sizeOf(node.selectionSet, getNamedType(field.type))
    return (share) => 1 + rows(share) * row(share)
  }

  function sizeOf({ selections }: SelectionSetNode, parent: GraphQLNamedType | undefined): Size {
    const parts = selections.flatMap((each) => {
      if (each.kind === Kind.FIELD) return sizeOfField(each, parent)
      const fragment = each.kind === Kind.INLINE_FRAGMENT ? each : fragments.get(each.name.value)
      const condition = fragment?.typeCondition && schema.getType(fragment.typeCondition.name.value)
      return fragment ? sizeOf(fragment.selectionSet, condition ?? parent) : []
    })
    return (share) => parts.reduce((sum, part) => sum + part(share), 0)
  }

  const size = sizeOf(operation.selectionSet, root)
  const share = SHARES.find((each) => size(each) <= limits.responseValues)
  if (share === undefined) {
    const message = `The response could hold more than ${limits.responseValues} values. Give each list a smaller limit.`
    throw new ApiError('BAD_USER_INPUT', message)
  }
  if (open.size === 0) return document
  return visit(document, {
    Field(node) {
      const usual = open.get(node)
      return usual && withLimit(node, rowsAt(usual, share))
    },
  })
}
