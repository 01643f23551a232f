import type { DataSource } from 'typeorm'
import type { BlockRef } from '../chain/chain'
import { isUndefinedTable } from './undefined-table'

/** The last finalized block in the index. The SDK may still delete any row above it. */
export async function readIndexedHead(db: DataSource): Promise<BlockRef | undefined> {
  try {
    const [head] = await db.query<BlockRef[]>('SELECT height, hash FROM squid_processor.status WHERE height >= 0')
    return head
  } catch (error) {
    // The SDK makes its table when the indexer first starts.
    if (isUndefinedTable(error)) return undefined
    throw error
  }
}

/** The highest block in the index, final or not. */
export async function readIndexTop(db: DataSource): Promise<number> {
  const [{ top }] = await db.query<[{ top: number }]>(
    'SELECT greatest(height, (SELECT max(height) FROM squid_processor.hot_block)) AS top FROM squid_processor.status',
  )
  return top
}
