import {
  type ArgumentNode,
  type DocumentNode,
  type ExecutionArgs,
  type FieldNode,
  getNamedType,
  type GraphQLEnumType,
  isEnumType,
  Kind,
  TypeInfo,
  valueFromASTUntyped,
  visit,
  visitWithTypeInfo,
} from 'graphql'
import { variablesOf } from './response-size'

/** A key that is a time or a block, such as `createdAtTime_DESC` or `payment_paidAt_ASC_NULLS_LAST`. */
const MOMENT = /^(?:(\w+At)(?:Time|Block)?|(?:\w+_)?(?:time|blockHeight))_(ASC|DESC)(?:_NULLS_\w+)?$/

/**
 * Completes an `orderBy`. Many blocks can share a time and many payments a block, while the id of a payment, a transfer
 * or a record is its place on the chain. An order's own id is the buyer's choice, so its payment's stands in.
 */
function completed(given: string[], keys: GraphQLEnumType): string[] {
  const exists = (key: string): boolean => Boolean(keys.getValue(key))
  const chosen = given.length > 0 ? given : ['createdAtTime_ASC'].filter(exists)
  const last = chosen.at(-1)
  if (last === undefined) return ['id_ASC']

  const [, event, direction] = MOMENT.exec(last) ?? []
  // Subsquid groups the keys of one relation, so another could jump ahead of the last.
  if (!direction || chosen.slice(0, -1).some((key) => key.startsWith('payment_'))) return chosen
  const block = [`${event}Block_${direction}`].filter(exists)
  const place = [`payment_id_${direction}`].find(exists) ?? `id_${direction}`
  const isNew = (key: string): boolean => !chosen.some((each) => each.startsWith(key.replace(/(ASC|DESC)$/, '')))
  return [...chosen, ...[...block, place].filter(isNew)]
}

function withOrder(list: FieldNode, keys: string[]): FieldNode {
  const orderBy: ArgumentNode = {
    kind: Kind.ARGUMENT,
    name: { kind: Kind.NAME, value: 'orderBy' },
    value: { kind: Kind.LIST, values: keys.map((value) => ({ kind: Kind.ENUM, value })) },
  }
  return { ...list, arguments: [...(list.arguments ?? []).filter(({ name }) => name.value !== 'orderBy'), orderBy] }
}

/** Returns a valid document in which a list that is ordered by time, by block or not at all is in chain order. */
export function inChainOrder(request: ExecutionArgs): DocumentNode {
  const variables = variablesOf(request)
  const types = new TypeInfo(request.schema)

  function order(list: FieldNode): FieldNode | undefined {
    const type = types.getFieldDef()?.args.find(({ name }) => name === 'orderBy')?.type
    const keys = type && getNamedType(type)
    if (!isEnumType(keys)) return undefined
    const argument = list.arguments?.find(({ name }) => name.value === 'orderBy')
    const given: unknown[] = [(argument && valueFromASTUntyped(argument.value, variables)) ?? []].flat()
    // Execution refuses a variable that holds anything else.
    if (!given.every((key): key is string => typeof key === 'string' && Boolean(keys.getValue(key)))) return undefined
    return withOrder(list, completed(given, keys))
  }

  return visit(request.document, visitWithTypeInfo(types, { Field: { leave: order } }))
}
