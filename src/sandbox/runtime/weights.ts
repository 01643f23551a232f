import { type Call, type ChainRuntime, nameOf, type Weight } from './schema'

/** Picoseconds and proof bytes of a call by itself, near the benchmarks of the real runtimes. */
const WEIGHTS: Record<string, [refTime: number, proofSize: number]> = {
  System: [6e6, 0],
  Balances: [190e6, 3593],
  Assets: [330e6, 6208],
  Utility: [15e6, 0],
  Proxy: [65e6, 4706],
  Multisig: [20e6, 0],
  Sudo: [10e6, 0],
  Domains: [320e6, 7000],
  Energy: [570e6, 6196],
}
const OTHER_CALL: [number, number] = [500e6, 6196]
const PER_BATCH_ITEM = 5e6
const PER_REMARK_BYTE = 1500

export const NO_WEIGHT: Weight = { refTime: 0n, proofSize: 0n }

export function innerCalls({ value }: Call): Call[] {
  const inner = value.calls ?? [value.call]
  return inner.filter((call: Partial<Call> | undefined) => call?.value?.__kind)
}

export function weigh(call: Call): Weight {
  let refTime = 0
  let proofSize = 0
  const add = (each: Call): void => {
    const own = WEIGHTS[each.__kind] ?? OTHER_CALL
    const inner = innerCalls(each)
    refTime += own[0] + inner.length * PER_BATCH_ITEM
    proofSize += own[1]
    if (nameOf(each).startsWith('System.remark')) refTime += (each.value.remark.length / 2 - 1) * PER_REMARK_BYTE
    inner.forEach(add)
  }
  add(call)
  return { refTime: BigInt(refTime), proofSize: BigInt(proofSize) }
}

export function addWeights(a: Weight, b: Weight): Weight {
  return { refTime: a.refTime + b.refTime, proofSize: a.proofSize + b.proofSize }
}

export function subtractWeights(a: Weight, b: Weight): Weight {
  return { refTime: a.refTime - b.refTime, proofSize: a.proofSize - b.proofSize }
}

export function fitsWithin(weight: Weight, limit: Weight): boolean {
  return weight.refTime <= limit.refTime && weight.proofSize <= limit.proofSize
}

/** The fee without the tip. */
export function feeOf({ schema, fees }: ChainRuntime, weight: Weight, length: number): bigint {
  const base = schema.limits.base.refTime
  return (fees.perBaseWeight * (base + weight.refTime)) / base + fees.perByte * BigInt(length)
}
