import { parseJson, unreadable } from '../../chain/sqd/answers'
import { linkToGateway } from '../../chain/sqd/gateway'
import { type ArchiveBlock, type ArchiveClient, isBlock, type Request } from './archive-client'

/** A Substrate chain's gateway. */
export function connectGateway(url: string, key: string | undefined, signal: AbortSignal): ArchiveClient {
  const gateway = linkToGateway(url, key, signal)

  function query({ fields, ...items }: Request, fromBlock: number, toBlock: number): Promise<string> {
    const block = { ...fields?.block, specVersion: true }
    return gateway.query({ type: 'substrate', fromBlock, toBlock, fields: { ...fields, block }, ...items })
  }

  return {
    height: () => gateway.height(),

    async *read(request, fromBlock, toBlock) {
      let pending: Promise<string> | undefined = query(request, fromBlock, toBlock)
      while (pending) {
        const blocks = parseJson(await pending)
        if (!Array.isArray(blocks) || blocks.length === 0 || !blocks.every(isBlock)) throw unreadable()
        const { number } = (blocks.at(-1) as ArchiveBlock).header
        // The next range is on its way while this one is stored. Its failure is met when its turn comes.
        pending = number < toBlock ? query(request, number + 1, toBlock) : undefined
        pending?.catch(() => {})
        yield blocks
      }
    },
  }
}
