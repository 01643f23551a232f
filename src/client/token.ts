import { hexToU8a, stringToU8a, u8aConcat, u8aToHex } from '@polkadot/util'
import { mnemonicToMiniSecret, mnemonicValidate, randomAsU8a } from '@polkadot/util-crypto'
import nacl, { type BoxKeyPair } from 'tweetnacl'
import { type AccountId, parseAccount } from '../support/account'
import { SellerError } from './errors'

/** The headers that authenticate one request. */
export type AuthHeaders = Record<'Client-Id' | 'Authorization', string>

/** The X25519 pair of an API client or of the token manager. It is not the account that a wallet shows. */
export function boxKeysOf(mnemonic: string): BoxKeyPair {
  const words = mnemonic.trim().split(/\s+/).join(' ')
  if (!mnemonicValidate(words)) throw new SellerError('BAD_USER_INPUT', 'The mnemonic has a wrong or missing word.')
  return nacl.box.keyPair.fromSecretKey(mnemonicToMiniSecret(words))
}

/** The id that the operator lists in API_CLIENTS for this mnemonic. */
export function apiClientId(mnemonic: string): AccountId {
  return u8aToHex(boxKeysOf(mnemonic).publicKey)
}

/**
 * Returns a function that makes the headers for one request, with a single-use token.
 *
 * For servers only: a mnemonic in a page is public, and whoever has it can change all of the dapp's reservations.
 * @param tokenManager `sellerApiAuthTokenManager`, from the seller's config.
 */
export function createTokenMaker(mnemonic: string, tokenManager: string): () => AuthHeaders {
  if ('document' in globalThis) {
    throw new SellerError('BAD_USER_INPUT', 'Make tokens on a server: every visitor can read a mnemonic in a page.')
  }
  const manager = parseAccount(tokenManager)
  if (!manager) throw new SellerError('BAD_USER_INPUT', 'The token manager must be an SS58 address, or hex.')
  const { publicKey, secretKey } = boxKeysOf(mnemonic)
  const sharedKey = nacl.box.before(hexToU8a(manager), secretKey)
  const clientId = u8aToHex(publicKey)

  return () => {
    const nonce = randomAsU8a(nacl.box.nonceLength)
    const sealed = nacl.box.after(Uint8Array.from(stringToU8a(String(Date.now()))), nonce, sharedKey)
    return { 'Client-Id': clientId, Authorization: `Bearer ${u8aToHex(u8aConcat(nonce, sealed))}` }
  }
}
