// All that needs @polkadot/api, which is most of the site's weight. It is loaded only when somebody pays.
import { ApiPromise, Keyring, WsProvider } from '@polkadot/api'
import type { SubmittableExtrinsic } from '@polkadot/api/types'
import type { AccountInfo } from '@polkadot/types/interfaces'
import { signatureLifetime } from '../../../client/lifetime'
import { learnExtensions } from '../../../support/transaction-extensions'
import { site } from '../site'
import type { Signed } from './attempt'
import type { Block } from './attempt'
import type { Payer } from './wallets'

export { offerMetadata } from '../../../client/wallet'

const CONNECT_MS = 30_000
/** The node's codes for a transaction that it cannot decode, and for one that it finds invalid. */
const REFUSALS = [1002, 1010]

let api: ApiPromise | undefined

/** The provider reconnects by itself, so one serves for the life of the page. */
export function connect(): Promise<ApiPromise> {
  api ??= new ApiPromise({ provider: new WsProvider(site.rpcUrl), noInitWarn: true, initWasm: false })
  const silence = new Error('The network cannot be reached. Check your connection and try again.')
  return Promise.race([api.isReady, new Promise<never>((_, reject) => setTimeout(reject, CONNECT_MS, silence))])
}

const bestHeight = async (api: ApiPromise): Promise<number> => (await api.rpc.chain.getHeader()).number.toNumber()

/** Has the transaction signed, without sending it. */
export async function sign(api: ApiPromise, tx: SubmittableExtrinsic<'promise'>, payer: Payer): Promise<Signed> {
  // polkadot.js decodes what a wallet returns with this registry.
  learnExtensions(api.registry)
  const lifetime = await signatureLifetime(api)
  const askedAt = await bestHeight(api)
  const options = { nonce: await api.rpc.system.accountNextIndex(payer.address), era: lifetime }
  // A hardware wallet adds the metadata's hash to the transaction. It may not change the call.
  const forWallet = { ...options, withSignedTransaction: true, allowCallDataAlteration: false }
  const signed = await ('signer' in payer
    ? tx.signAsync(payer.address, { ...forWallet, signer: payer.signer })
    : tx.signAsync(new Keyring({ type: 'sr25519' }).createFromUri(payer.suri), options))

  const { era } = signed
  const height = await bestHeight(api)
  if (height >= askedAt + lifetime) throw new Error('The signature expired while the wallet was open. Try again.')
  return {
    signed: signed.toHex(),
    hash: signed.hash.toHex(),
    payer: payer.address,
    nonce: signed.nonce.toNumber(),
    diesAt: era.isMortalEra ? era.asMortalEra.death(height) : Number.MAX_SAFE_INTEGER,
    signedAt: Date.now(),
  }
}

/** Sends the payment. Returns the node's reason if it calls it invalid; any other failure leaves its fate open. */
export async function broadcast(api: ApiPromise, { signed }: Signed): Promise<string | undefined> {
  try {
    // Sent raw, so that the bytes are the ones that were signed.
    await api.rpc('author_submitExtrinsic', signed)
  } catch (error) {
    const { code = 0, message } = error as Error & { code?: number }
    // An outdated transaction may be this very one, already in a block.
    if (REFUSALS.includes(code) && !/outdated|stale/i.test(message)) return message
  }
  return undefined
}

/** Whether, after this finalized block, the chain can no longer take the payment. */
export async function isSpent(api: ApiPromise, attempt: Signed, block: Block): Promise<boolean> {
  if (block.height >= attempt.diesAt) return true
  const { nonce } = await (await api.at(block.hash)).query.system!.account!<AccountInfo>(attempt.payer)
  return nonce.toNumber() > attempt.nonce
}
