import { Ctx, Field, Int, ObjectType, Query, Resolver } from 'type-graphql'
import { isUndefinedTable } from '../../db/undefined-table'
import type { Context } from '../context'

const HEADS = `
  SELECT coalesce(hot.height, final.height) AS best_height, coalesce(hot.hash, final.hash) AS best_hash,
         final.height, final.hash
    FROM squid_processor.status final
    LEFT JOIN (SELECT height, hash FROM squid_processor.hot_block ORDER BY height DESC LIMIT 1) hot ON true
   WHERE final.height >= 0`

@ObjectType({ description: 'How far the seller chain has been indexed.' })
class SquidStatus {
  @Field(() => Int, { nullable: true })
  height?: number

  @Field(() => String, { nullable: true })
  hash?: string

  @Field(() => Int, { nullable: true })
  finalizedHeight?: number

  @Field(() => String, { nullable: true })
  finalizedHash?: string
}

function toStatus([row]: unknown[][]): SquidStatus | undefined {
  if (!row) return undefined
  const [height, hash, finalizedHeight, finalizedHash] = row as [number, string, number, string]
  return { height, hash, finalizedHeight, finalizedHash }
}

/** Stands in for Subsquid's own `squidStatus`, which is an error until the indexer has made its tables. */
@Resolver()
export class SquidStatusResolver {
  @Query(() => SquidStatus, { nullable: true, description: 'Null until the first block is indexed.' })
  async squidStatus(@Ctx() { openreader }: Context): Promise<SquidStatus | undefined> {
    try {
      return await openreader.executeQuery({ sql: HEADS, params: [], map: toStatus })
    } catch (error) {
      if (isUndefinedTable(error)) return undefined
      throw error
    }
  }
}
