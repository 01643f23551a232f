import type { RpcPool } from '../chain/rpc-pool'
import { FatalError } from '../support/errors'

/** The genesis hash that the URLs agree on with each other and the database; undefined if nobody knows it. */
export async function agreedGenesis(
  rpc: RpcPool,
  setting: string,
  stored: string | undefined,
): Promise<string | undefined> {
  const nodes = (await rpc.survey()).filter(({ genesisHash }) => genesisHash)
  const expected = stored ?? nodes[0]?.genesisHash
  const stranger = nodes.find(({ genesisHash }) => genesisHash !== expected)
  if (!stranger) return expected
  const witness = stored ? 'the database was built from' : `${nodes[0]?.host} serves`
  throw new FatalError(
    `${setting}: ${stranger.host} serves the chain with genesis ${stranger.genesisHash}, but ${witness} ${expected}. ` +
      'Correct the URL, or use a new database.',
  )
}
