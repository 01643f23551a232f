// Looking up a global is slow inside jest, and these run millions of times.
const { floor, imul, sin } = Math

const DAY = 86_400_000
const START = Date.UTC(2023, 0, 1)

/** A repeatable stream of numbers in [0, 1). */
function seeded(seed) {
  return () => (seed = (imul(seed, 1664525) + 1013904223) >>> 0) / 2 ** 32
}

/** Block times by height. `gap` gives the time that a block took. */
function timeline(blocks, gap) {
  const random = seeded(1)
  const times = new Float64Array(blocks + 1)
  for (let height = 1, time = START; height <= blocks; height++)
    times[height] = time += gap(height / blocks, random, height)
  return times
}

/** A slot's length times the slots it took, when each is missed with probability `missed`. */
function slots(slotMs, missed, random) {
  let gap = slotMs
  while (random() < missed) gap += slotMs
  return gap
}

/** 12 s slots, then 6 s; the share of missed slots swings between 2% and 38%; one stall a little before halfway. */
function uneven(blocks, stallDays = 30) {
  return timeline(blocks, (at, random, height) => {
    const stall = height === floor(blocks * 0.4) ? stallDays * DAY : 0
    return stall + slots(at < 0.7 ? 12_000 : 6_000, 0.2 + 0.18 * sin(at * 40), random)
  })
}

/** The right answer, the slow way. */
function firstAtOrAfter(times, time) {
  let [low, high] = [0, times.length - 1]
  while (low < high) {
    const middle = (low + high) >> 1
    if (times[middle] >= time) high = middle
    else low = middle + 1
  }
  return low
}

const hashAt = (height) => `0x${height.toString(16).padStart(64, '0')}`

/** A chain too long to build for real. It answers the two calls of a lookup, and counts them. */
function chainOf(times) {
  const height = times.length - 1
  const chain = { lookups: 0, head: { height, hash: hashAt(height), time: times[height] } }
  chain.rpc = {
    async call(method, params) {
      if (method === 'chain_getBlockHash') {
        chain.lookups++
        return hashAt(params[0])
      }
      const value = Buffer.alloc(8)
      value.writeBigUInt64LE(BigInt(times[Number(params[1])]))
      return `0x${value.toString('hex')}`
    },
  }
  return chain
}

module.exports = { DAY, chainOf, firstAtOrAfter, seeded, slots, timeline, uneven }
