/** Learns how fast a polled head moves, so that it is not asked for before the next block can be there. */
export interface Rhythm {
  /** Takes note of the height that a poll found. */
  saw(height: number, askedAt: number): void
  /** How long from `now` until a poll is due. It is 0 once a block is overdue, and while the pace is unknown. */
  dueIn(now: number): number
}

const MOVES_REMEMBERED = 8
/** Asking a little early keeps the polls from drifting behind the blocks. Now and then it costs a second poll. */
const EARLY = 0.95

export function createRhythm(longestWaitMs: number): Rhythm {
  let moves: { height: number; at: number }[] = []
  let askedAt = -Infinity

  return {
    saw(height, at) {
      askedAt = at
      if (height > (moves.at(-1)?.height ?? -1)) moves = [...moves.slice(-MOVES_REMEMBERED), { height, at }]
    },
    dueIn(now) {
      const [first, last] = [moves[0], moves[MOVES_REMEMBERED]]
      if (!first || !last) return 0
      const blockMs = (last.at - first.at) / (last.height - first.height)
      return Math.max(0, Math.min(last.at + EARLY * blockMs, askedAt + longestWaitMs) - now)
    },
  }
}
