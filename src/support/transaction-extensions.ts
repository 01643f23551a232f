import type { TypeRegistry } from '@polkadot/types'
import { findUnknownExtensions } from '@polkadot/types/extrinsic/signedExtensions'
import type { ExtDef } from '@polkadot/types/extrinsic/signedExtensions/types'
import type { Registry } from '@polkadot/types/types'

export interface Extensions {
  names: string[]
  /** The definitions that polkadot.js lacks. They refer to the types of this registry's metadata. */
  learnt: ExtDef
}

/**
 * The extensions of a version 4 transaction, which are those of pipeline 0. polkadot.js takes those of all pipelines
 * instead, and leaves out any that it does not know, without whose bytes a runtime cannot decode the transaction. Each
 * of those gets the default of its type here: `None`, `false` or the first variant.
 */
export function extensionsOf(registry: Registry): Extensions {
  const { transactionExtensions: all, transactionExtensionsByVersion: pipelines } = registry.metadata.extrinsic
  // Metadata before v16 has one pipeline, which polkadot.js files under 4.
  const [, indexes] = [...pipelines].find(([version]) => version.isZero()) ?? []
  const used = indexes ? [...indexes].map((index) => all[index.toNumber()]!) : [...all]
  const names = used.map(({ identifier }) => identifier.toString())

  const unknown = findUnknownExtensions(names)
  const learnt: ExtDef = {}
  for (const { identifier, type } of used) {
    const name = identifier.toString()
    const typeName = registry.createLookupType(type)
    if (unknown.includes(name) && registry.createType(typeName).encodedLength > 0) {
      learnt[name] = { extrinsic: { [name]: typeName }, payload: {} }
    }
  }
  return { names, learnt }
}

/** Makes a registry of our own read and write version 4 transactions. A dapp's is never changed. */
export function learnExtensions(registry: Registry): void {
  const { names, learnt } = extensionsOf(registry)
  // The interface omits the argument that silences a warning about the extensions that carry no bytes.
  ;(registry as TypeRegistry).setSignedExtensions(names, learnt, true)
}
