// Has each runtime judge the transactions that will be sent to it. Each is signed with a key that is made for the
// purpose and holds nothing, and pays only that key, so the node that sees it gains nothing by broadcasting it.
import { ApiPromise, Keyring } from '@polkadot/api'
import type { ApiOptions } from '@polkadot/api/types'
import { u8aToHex } from '@polkadot/util'
import { cryptoWaitReady, randomAsHex } from '@polkadot/util-crypto'
import type { Runtime } from '@subsquid/substrate-runtime'
import { type Call, isolatedBatch, remarkCall, transferCall } from '../../chain/calls'
import { derivedTransferCall } from '../../chain/derivative'
import type { Network } from '../../chain/examine'
import { type Rpc, RpcRefusal } from '../../chain/rpc'
import { createSigner } from '../../chain/signer'
import { feeInAsset } from '../../client/fees'
import { toPurchaseCall } from '../../client/purchase'
import type { AccountId } from '../../support/account'
import { messageOf } from '../../support/errors'
import { attempt, fail, type Finding, ok, warn } from '../../support/finding'
import type { Token } from '../../support/token'

type Asset = Required<Token>

const REMARK = 'doctor'
/** `TransactionSource::External`. */
const FROM_OUTSIDE = '0x02'
/** `InvalidTransaction`'s variants, in order. */
const INVALID = ['Call', 'Payment', 'Future', 'Stale', 'BadProof', 'AncientBirthBlock', 'ExhaustsResources', 'Custom']
const ANOTHER_NODE = 'Try again, or set SELLER_RPC_URL to another node.'
const UPGRADE = 'Upgrade seller-squid: this runtime wants transactions in a form that this version does not write.'

async function judge(check: string, rpc: Rpc, transaction: string, blockHash: string): Promise<Finding> {
  const input = FROM_OUTSIDE + transaction.slice(2) + blockHash.slice(2)
  let answer: string
  try {
    answer = await rpc.call<string>('state_call', ['TaggedTransactionQueue_validate_transaction', input, blockHash])
  } catch (error) {
    // A runtime panics on bytes that it cannot decode.
    if (!(error instanceof RpcRefusal && /trap|panic|decod/i.test(error.message))) throw error
    return fail(check, `The runtime cannot decode it: ${messageOf(error).split('\n')[0]}`, UPGRADE)
  }
  const reason = (answer.startsWith('0x0100') && INVALID[parseInt(answer.slice(6, 8), 16)]) || answer
  // The fee is looked at only once the signature has been found good.
  return answer.startsWith('0x00') || reason === 'Payment'
    ? ok(check, 'The runtime decodes it, and accepts its signature.')
    : fail(check, `The runtime decodes it, but refuses it (${reason}).`, UPGRADE)
}

/** A batch of the shape that settlement sends, from the signer that settlement uses. */
async function checkOwn(
  check: string,
  { chain, state }: Network,
  transfer?: (runtime: Runtime, to: AccountId) => Call,
): Promise<Finding> {
  const { runtime } = state
  const signer = await createSigner(randomAsHex(32))
  const transfers = transfer ? [transfer(runtime, signer.account)] : []
  const batch = isolatedBatch(runtime, [[...transfers, remarkCall(runtime, REMARK)]])
  const { bytes } = signer.sign(batch, { state, genesisHash: await chain.genesisHash(), nonce: 0 })
  return judge(check, chain.rpc, bytes, state.block.hash)
}

/** Lets polkadot.js ask the nodes that the seller uses. */
function providerOf(rpc: Rpc): ApiOptions['provider'] {
  const unsupported = (): never => {
    throw new Error('This provider only sends requests')
  }
  return {
    hasSubscriptions: false,
    isClonable: false,
    isConnected: true,
    send: (method, params) => rpc.call(method, params),
    connect: async () => undefined,
    disconnect: async () => undefined,
    on: () => () => undefined,
    clone: unsupported,
    subscribe: unsupported,
    unsubscribe: unsupported,
  }
}

/** A purchase as the client builds it, through polkadot.js, which takes the newest metadata that it can read. */
async function checkPurchase(check: string, { chain: { rpc } }: Network, asset?: Asset): Promise<Finding> {
  await cryptoWaitReady()
  const api = await ApiPromise.create({ provider: providerOf(rpc), noInitWarn: true, throwOnConnect: true })
  try {
    const buyer = new Keyring({ type: 'sr25519' }).createFromUri(randomAsHex(32))
    const payment = { treasury: buyer.address, amount: 1n, asset, remark: REMARK }
    const signatory = { address: u8aToHex(buyer.publicKey), nonce: 0 }
    const fee = asset && (await feeInAsset(api, toPurchaseCall(api, payment), signatory, asset.assetId))
    const signed = await toPurchaseCall(api, payment, { feeInAsset: fee !== undefined }).signAsync(buyer, { nonce: 0 })
    const finding = await judge(check, rpc, signed.toHex(), await rpc.call<string>('chain_getBlockHash', []))
    if (!asset || fee !== undefined || finding.status !== 'ok') return finding
    const message = `The chain has no pool for ${asset.name}, so a buyer who holds nothing else cannot pay the fee.`
    return warn(check, message, 'Tell buyers that they also need some of the chain’s own token.')
  } finally {
    await api.disconnect()
  }
}

/**
 * Checks a buyer's purchase, the payer's transaction, and a purchase in each of `assets` with its fee in that asset.
 * With `false`, nothing is bought with a remark.
 */
export async function checkSellerTransactions(seller: Network, assets: Asset[] | false = []): Promise<Finding[]> {
  const [purchase, payer] = ['buyer’s transaction', 'payer’s transaction']
  const findings = [
    ...(assets ? await attempt(purchase, ANOTHER_NODE, () => checkPurchase(purchase, seller)) : []),
    ...(await attempt(payer, ANOTHER_NODE, () =>
      checkOwn(payer, seller, (runtime, to) => transferCall(runtime, to, 1n)),
    )),
  ]
  for (const asset of assets || []) {
    const check = `purchase in ${asset.name}`
    findings.push(...(await attempt(check, ANOTHER_NODE, () => checkPurchase(check, seller, asset))))
  }
  return findings
}

/** Checks the payer's transaction that empties an invoice's address. */
export function checkSweep(seller: Network): Promise<Finding[]> {
  const sweep = (runtime: Runtime, to: AccountId): Call => derivedTransferCall(runtime, [0, 0, 0], to, { planck: 1n })
  return attempt('sweep', ANOTHER_NODE, () => checkOwn('sweep', seller, sweep))
}

/** Checks the registrar's transaction. */
export function checkHostTransaction(host: Network): Promise<Finding[]> {
  const check = 'registrar’s transaction'
  return attempt(check, 'Try again, or set HOST_RPC_URL to another node.', () => checkOwn(check, host))
}
