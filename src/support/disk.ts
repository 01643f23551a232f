import { statfs } from 'node:fs/promises'

/** What a user other than root may still write to the disk that holds `path`. Undefined if the system does not say. */
export async function freeBytes(path: string): Promise<number | undefined> {
  const disk = await statfs(path).catch(() => undefined)
  // Some network file systems report no size at all.
  return disk?.blocks ? disk.bavail * disk.bsize : undefined
}

/** Postgres takes room for its log in pieces of this size, and stops when it cannot have one. */
const LEAST_FREE_BYTES = 16 * 2 ** 20

export const isDiskFull = async (path: string): Promise<boolean> =>
  ((await freeBytes(path)) ?? Infinity) < LEAST_FREE_BYTES
