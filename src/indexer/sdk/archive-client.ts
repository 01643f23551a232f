import type { DataRequest } from '@subsquid/substrate-processor/lib/interfaces/data-request'
import type { BlockData } from './block'

export type Request = DataRequest

export interface ArchiveBlock extends Partial<BlockData> {
  header: { number: number; hash: string; parentHash: string; specVersion: number; timestamp?: number }
}

/** A service that has the chain's finalized blocks, decoded and searchable: a Portal or a gateway. Nothing retries. */
export interface ArchiveClient {
  /** Its last block. */
  height(): Promise<number>
  /**
   * The blocks that match, from `fromBlock` on, in batches. Each batch covers the chain up to its last block, which
   * need not match. It may end before `toBlock`, but not before the first batch.
   */
  read(request: Request, fromBlock: number, toBlock: number): AsyncIterable<ArchiveBlock[]>
}

/** The archive has nothing from the block that was asked for on, whatever height it gave. */
export class NoMoreBlocks extends Error {}

export function isBlock(value: unknown): value is ArchiveBlock {
  const { number, hash, parentHash, specVersion } = (value as Partial<ArchiveBlock> | null)?.header ?? {}
  return [number, specVersion].every(Number.isSafeInteger) && [hash, parentHash].every((it) => typeof it === 'string')
}

/** Portals and gateways each refuse the other's keys, and a Portal's are known by their prefix. */
export function isPortalKey(key: string): boolean {
  return key.startsWith('sqd_prt_')
}
