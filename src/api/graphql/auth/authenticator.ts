import { hexToU8a, u8aToHex } from '@polkadot/util'
import { LRUCache } from 'lru-cache'
import { box } from 'tweetnacl'
import { boxKeysOf } from '../../../client/token'
import type { ApiSettings } from '../../../config/settings'
import { type AccountId, parseAccount } from '../../../support/account'
import type { Clock } from '../../../support/clock'
import type { SpentTokens } from './spent-tokens'

/** The values of the two headers, as sent. */
export interface Credentials {
  clientId: string | undefined
  authorization: string | undefined
}

export type Verdict = { client: AccountId } | { client?: undefined; refusal: string }

export interface Authenticator {
  /** The key to which clients seal their tokens. */
  publicKey: AccountId
  /** Spends a single-use token. Rejects when it cannot tell whether one has been spent. */
  verify(credentials: Credentials): Promise<Verdict>
  /** Forgets spent tokens that no replica would still accept. */
  sweep(): Promise<void>
}

const CLASSIC_NONCE = Buffer.alloc(box.nonceLength).fill(111, 0, 1)
const BEARER = /^Bearer +(?:0x)?((?:[0-9a-f]{2}){17,64})$/i
const EARLY_MS = 2000
/** Covers a replica whose clock is behind, and a restart with a longer API_TOKEN_TTL_MS. */
const REMEMBER_EXTRA_MS = 15 * 60_000

/** A time has fewer digits than a nonce has bytes, so the length tells the two kinds apart. */
function splitToken(bytes: Buffer): { singleUse: boolean; nonce: Buffer; sealed: Buffer } {
  return bytes.length > box.nonceLength + box.overheadLength
    ? { singleUse: true, nonce: bytes.subarray(0, box.nonceLength), sealed: bytes.subarray(box.nonceLength) }
    : { singleUse: false, nonce: CLASSIC_NONCE, sealed: bytes }
}

export function createAuthenticator(deps: {
  apiSettings: ApiSettings
  spent: SpentTokens
  clock: Clock
}): Authenticator {
  const { apiSettings, spent, clock } = deps
  const { tokenTtlMs, classicTokens } = apiSettings
  const { publicKey, secretKey } = boxKeysOf(apiSettings.tokenManagerMnemonic)
  // Working out a shared key costs some 200 times more than opening a box with it.
  const sharedKeys = new Map(apiSettings.clients.map((client) => [client, box.before(hexToU8a(client), secretKey)]))
  const accounts = new LRUCache<string, AccountId | ''>({ max: 1000, memoMethod: (text) => parseAccount(text) ?? '' })

  return {
    publicKey: u8aToHex(publicKey),

    async verify({ clientId, authorization }) {
      if (!clientId || !authorization) return { refusal: 'A mutation needs the headers Client-Id and Authorization.' }
      const client = accounts.memo(clientId)
      const key = client && sharedKeys.get(client)
      if (!client || !key) return { refusal: 'Client-Id is not a listed client. Ask the operator to list it.' }

      const hex = BEARER.exec(authorization)?.[1]
      if (!hex) return { refusal: 'Authorization must be "Bearer " and a token in hex.' }
      const { singleUse, nonce, sealed } = splitToken(Buffer.from(hex, 'hex'))
      // By the nonce, not the form: a classic token with its nonce put in front is no harder to forge.
      if (!classicTokens && nonce.equals(CLASSIC_NONCE)) {
        return { refusal: 'This seller takes no classic tokens. Send a single-use token.' }
      }

      const opened = box.open.after(sealed, nonce, key)
      if (!opened) return { refusal: 'The token was not sealed by this client to sellerApiAuthTokenManager.' }
      const text = Buffer.from(opened).toString()
      if (!/^\d{1,15}$/.test(text)) return { refusal: 'The token must hold the time in epoch milliseconds.' }

      const madeAt = Number(text)
      const age = clock.now() - madeAt
      if (age > tokenTtlMs) return { refusal: 'The token has expired. Make one for each request.' }
      if (age < -EARLY_MS) return { refusal: 'The token is dated in the future. Check the client’s clock.' }
      if (singleUse && !(await spent.spend(madeAt, nonce.toString('base64')))) {
        return { refusal: 'The token has been used. Make one for each request.' }
      }
      return { client }
    },

    sweep: () => spent.forgetMadeBefore(clock.now() - tokenTtlMs - REMEMBER_EXTRA_MS),
  }
}
