import type { PendingDatabase } from '../pending/database'

/** The single-use tokens seen so far. They share the pending orders' database, as every replica does. */
export interface SpentTokens {
  /** False when the token had been spent. */
  spend(madeAt: number, nonce: string): Promise<boolean>
  forgetMadeBefore(time: number): Promise<void>
}

export function createSpentTokens({ prefix, run }: PendingDatabase): SpentTokens {
  const insert = `INSERT INTO ${prefix}spent_token VALUES (?, ?) ON CONFLICT DO NOTHING RETURNING made_at`
  return {
    spend: async (madeAt, nonce) => (await run(insert, [madeAt, nonce])).length > 0,
    async forgetMadeBefore(time) {
      await run(`DELETE FROM ${prefix}spent_token WHERE made_at < ?`, [time])
    },
  }
}
