import type { AccountId } from '../support/account'
import type { Amount } from '../support/token'
import type { Chain, ChainState } from './chain'
import { RpcRefusal } from './rpc'

const KEYS_AT_ONCE = 500

type Stored = { data: { free: bigint; reserved: bigint } } | { balance: bigint } | undefined

async function readValues({ rpc }: Chain, keys: string[], hash: string): Promise<Map<string, string | null>> {
  try {
    const [set] = await rpc.call<{ changes: [string, string | null][] }[]>('state_queryStorageAt', [keys, hash])
    return new Map(set?.changes)
  } catch (error) {
    // Not every provider has that method.
    if (!(error instanceof RpcRefusal)) throw error
    const values = new Map<string, string | null>()
    for (const key of keys) values.set(key, await rpc.call('state_getStorage', [key, hash]))
    return values
  }
}

/** All that each account has of the chain's own token and of these assets, in one request for hundreds of them. */
export async function readHoldings(
  chain: Chain,
  { runtime, block }: ChainState,
  accounts: AccountId[],
  assetIds: number[],
): Promise<Map<AccountId, Amount[]>> {
  const places = accounts.flatMap((account) =>
    [undefined, ...(runtime.hasStorageItem('Assets.Account') ? assetIds : [])].map((assetId) => {
      const item = assetId === undefined ? 'System.Account' : 'Assets.Account'
      const key = runtime.encodeStorageKey(item, ...(assetId === undefined ? [account] : [assetId, account]))
      return { account, assetId, item, key }
    }),
  )
  const holdings = new Map(accounts.map((account): [AccountId, Amount[]] => [account, []]))
  for (let i = 0; i < places.length; i += KEYS_AT_ONCE) {
    const some = places.slice(i, i + KEYS_AT_ONCE)
    const values = await readValues(
      chain,
      some.map(({ key }) => key),
      block.hash,
    )
    for (const { account, assetId, item, key } of some) {
      const stored = runtime.decodeStorageValue(item, values.get(key) ?? null) as Stored
      const planck = !stored ? 0n : 'data' in stored ? stored.data.free + stored.data.reserved : stored.balance
      holdings.get(account)?.push({ assetId, planck })
    }
  }
  return holdings
}
