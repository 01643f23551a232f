import type { ApiPromise } from '@polkadot/api'
import type { AddressOrPair, SubmittableExtrinsic } from '@polkadot/api/types'
import { expandExtensionTypes } from '@polkadot/types/extrinsic/signedExtensions'
import type { Registry } from '@polkadot/types/types'
import { isBn } from '@polkadot/util'
import { extensionsOf } from '../support/transaction-extensions'
import { signatureLifetime } from './lifetime'

type Transaction = SubmittableExtrinsic<'promise'>
type SignerOptions = NonNullable<Parameters<Transaction['signAsync']>[1]>

/** Whether the dapp has defined an extension itself, on a chain whose every extension is in pipeline 0. */
function definesExtensions(registry: Registry): boolean {
  const { signedExtensions: names, metadata } = registry
  const builtIn = JSON.stringify([expandExtensionTypes(names, 'extrinsic'), expandExtensionTypes(names, 'payload')])
  const actual = JSON.stringify([registry.getSignedExtensionTypes(), registry.getSignedExtensionExtra()])
  return metadata.extrinsic.transactionExtensionsByVersion.size <= 1 && actual !== builtIn
}

/**
 * A view of the dapp's registry that has the extensions of a version 4 transaction. It shares all else, so the registry
 * is not changed and the metadata is not parsed again.
 */
function forVersion4(registry: Registry): Registry {
  if (definesExtensions(registry)) return registry
  const { names, learnt } = extensionsOf(registry)
  const own: Partial<Registry> = {
    signedExtensions: names,
    getSignedExtensionTypes: () => expandExtensionTypes(names, 'extrinsic', learnt),
    getSignedExtensionExtra: () => expandExtensionTypes(names, 'payload', learnt),
    // What these two create must see the view as its registry.
    createType: registry.createType,
    createTypeUnsafe(type, params, options) {
      // A wallet lays out what it signs from this list, which polkadot.js copies from the dapp's registry.
      const given = type === 'SignerPayload' ? [{ ...(params[0] as object), signedExtensions: names }] : params
      return registry.createTypeUnsafe.bind(view)(type, given, options)
    },
  }
  const view: Registry = new Proxy(registry, {
    get(target, key) {
      if (Object.hasOwn(own, key)) return Reflect.get(own, key)
      const value: unknown = Reflect.get(target, key)
      // A registry has private fields, which a proxy lacks.
      return typeof value === 'function' ? value.bind(target) : value
    },
  })
  return view
}

async function complete(api: ApiPromise, given: unknown, defaults: SignerOptions): Promise<SignerOptions> {
  // polkadot.js takes a nonce in place of the options.
  const options = (typeof given === 'number' || isBn(given) ? { nonce: given } : (given ?? {})) as SignerOptions
  return { ...defaults, ...options, era: options.era ?? (await signatureLifetime(api)) }
}

/** The same call, unsigned. The class is that of the dapp's own copy of polkadot.js, bound to its connection. */
export function copyOf(tx: Transaction, registry = tx.registry): Transaction {
  return Reflect.construct(tx.constructor, [registry, tx.method])
}

/** The same call, as a transaction with the chain's own extensions and a lifetime that suits its pace. */
export function toTransaction(api: ApiPromise, call: Transaction, defaults: SignerOptions = {}): Transaction {
  const tx = copyOf(call, forVersion4(api.registry))
  const { signAsync, signAndSend } = tx
  return Object.assign(tx, {
    signAsync: async (account: AddressOrPair, options?: unknown) =>
      signAsync.call(tx, account, await complete(api, options, defaults)),
    async signAndSend(account: AddressOrPair, ...rest: unknown[]) {
      const [options, onStatus] = typeof rest[0] === 'function' ? [undefined, rest[0]] : rest
      return Reflect.apply(signAndSend, tx, [account, await complete(api, options, defaults), onStatus])
    },
  })
}
