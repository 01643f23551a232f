import { type DocumentNode, type FragmentDefinitionNode, Kind, type SelectionSetNode } from 'graphql'
import type { Limits } from './limits'
import { tooDeep } from './nesting'

/** Introspection's lists lead back to types, so each level of them multiplies the answer. Tools need one. */
const TYPE_LISTS = new Set(['fields', 'inputFields', 'interfaces', 'possibleTypes'])

export function fragmentsOf({ definitions }: DocumentNode): Map<string, FragmentDefinitionNode> {
  return new Map(
    definitions.flatMap((each) => (each.kind === Kind.FRAGMENT_DEFINITION ? [[each.name.value, each]] : [])),
  )
}

/**
 * Says why a document is too large, or returns undefined. It runs before GraphQL's own validation, whose time grows
 * with the square of the number of fields.
 */
export function oversize(document: DocumentNode, limits: Limits): string | undefined {
  const { definitions } = document
  const fragments = fragmentsOf(document)
  const spread = new Set<SelectionSetNode>()
  let fields = 0
  let rootFields = 0
  let aliases = 0
  let problem: string | undefined

  function walk(set: SelectionSetNode | undefined, depth: number, atRoot: boolean, inTypeList: boolean): void {
    if (set && depth > limits.depth) problem ??= tooDeep(limits)
    for (const selection of set?.selections ?? []) {
      // Spreads count too, which ends a cycle of fragments.
      if (++fields > limits.fields) problem ??= `A request may hold ${limits.fields} fields, with its fragments spread.`
      if (problem) return
      if (selection.kind === Kind.FIELD) {
        const isTypeList = TYPE_LISTS.has(selection.name.value)
        if (isTypeList && inTypeList) problem = 'Introspection may not nest one list of fields or types in another.'
        if (atRoot && ++rootFields > limits.rootFields)
          problem = `An operation may have ${limits.rootFields} root fields.`
        const alias = selection.alias?.value
        if (alias && (++aliases > limits.aliases || alias.length > limits.aliasLength))
          problem = `A request may hold ${limits.aliases} aliases, of ${limits.aliasLength} characters each.`
        walk(selection.selectionSet, depth + 1, false, inTypeList || isTypeList)
      } else {
        const inner =
          selection.kind === Kind.INLINE_FRAGMENT
            ? selection.selectionSet
            : fragments.get(selection.name.value)?.selectionSet
        if (inner) spread.add(inner)
        walk(inner, depth + 1, atRoot, inTypeList)
      }
    }
  }

  for (const each of definitions) {
    rootFields = 0
    if (each.kind === Kind.OPERATION_DEFINITION) walk(each.selectionSet, 1, true, false)
  }
  // Validation reads unused fragments as well.
  for (const each of definitions) {
    if (each.kind === Kind.FRAGMENT_DEFINITION && !spread.has(each.selectionSet))
      walk(each.selectionSet, 1, false, false)
  }
  return problem
}
