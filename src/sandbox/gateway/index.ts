import { ChainReader } from '../chain-reader'
import { chainSource } from './chain-source'
import { answer, QUERY } from './query'
import { type Gateway, type GatewayOptions, serveDataset } from './server'
import type { BlockSource } from './source'

export { chainSource } from './chain-source'
export type { BlockSource } from './source'

/** A gateway for a Substrate chain. */
export function startGateway(from: ChainReader | BlockSource, options: GatewayOptions = {}): Promise<Gateway> {
  const source = from instanceof ChainReader ? chainSource(from) : from
  return serveDataset(
    {
      height: () => source.height(),
      parse: (json) => QUERY.parse(json),
      answer: (query, last) => answer(source, query, last),
    },
    options,
  )
}
