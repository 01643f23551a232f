// Which of the URLs are believed, and which is asked first.
import { nToU8a, u8aToString } from '@polkadot/util'
import { z } from 'zod'
import { RpcRefusal } from '../chain/rpc'
import { backoffAfter } from '../chain/rpc-pool/endpoint'
import { LinkFailure } from '../chain/rpc-pool/link'
import { inRounds, noteFailure, type Tries } from '../chain/rpc-pool/rounds'
import type { RpcTimings } from '../chain/rpc-pool/timings'
import { FatalError } from '../support/errors'
import type { Logger } from '../support/log'
import type { NodeBlock, StarknetNode } from './node'

export interface Pool {
  chainId(): Promise<string>
  /** Asks every node. `settled` is the last block of the newest chain that any has seen accepted on L1. */
  heads(): Promise<{ latest: NodeBlock; settled?: NodeBlock }>
  /** Does all of `work` with one node, and all of it again with the next if that fails: a page's token is one node's. */
  run<T>(what: string, work: (node: StarknetNode) => Promise<T>): Promise<T>
}

interface Member {
  node: StarknetNode
  /** Its version and chain have been checked since it last failed. */
  isAdmitted?: boolean
  /** The L1-accepted block that it was last seen to have. */
  agreesWith?: NodeBlock
  latest?: NodeBlock
  /** What it calls the last block on L1. */
  onL1?: NodeBlock
  failure?: LinkFailure
  failures: number
  retryAt: number
}

/** The URL is the wrong one, and no retry mends that. */
class Unfit extends LinkFailure {}

/** 0.9 is the first to have the tag `l1_accepted`. */
const VERSIONS = /^0\.(9|10)\.\d/

/** A chain's id is a short text, written as a number. */
const CHAIN_ID = z
  .string()
  .regex(/^0x[0-9a-f]{1,64}$/i)
  .transform((hex) => {
    const text = u8aToString(nToU8a(BigInt(hex), { isLe: false }))
    return /^[\w-]+$/.test(text) ? text : `0x${BigInt(hex).toString(16)}`
  })

export function createPool(nodes: StarknetNode[], timings: RpcTimings, log: Logger, chainId?: string): Pool {
  const members = nodes.map((node): Member => ({ node, failures: 0, retryAt: 0 }))
  let settled: NodeBlock | undefined

  async function admit(member: Member): Promise<void> {
    const version = await member.node.call('starknet_specVersion', [], z.string()).catch((error: unknown) => {
      const isUnknown = error instanceof RpcRefusal && error.code === -32601
      throw isUnknown ? new Unfit('is not a Starknet node: it has no starknet_specVersion') : error
    })
    if (!VERSIONS.test(version)) {
      throw new Unfit(
        `speaks version ${JSON.stringify(version.slice(0, 20))} of Starknet's JSON-RPC, and only 0.9 and 0.10 work ` +
          '(such a URL often ends in /rpc/v0_9 or /rpc/v0_10)',
      )
    }
    await assertOurChain(member)
    member.isAdmitted = true
  }

  async function assertOurChain({ node }: Member): Promise<void> {
    const found = await node.call('starknet_chainId', [], CHAIN_ID)
    if (found !== (chainId ??= found)) throw new Unfit(`serves ${found}, not ${chainId}`)
  }

  async function assertOnL1Chain(member: Member): Promise<void> {
    const wanted = settled
    if (!wanted || member.agreesWith?.hash === wanted.hash) return
    const own = await member.node.block(wanted.height)
    if (!own) throw new LinkFailure(`lags: it lacks block ${wanted.height}, which is accepted on L1`, 'lagging')
    if (own.hash !== wanted.hash) {
      throw new LinkFailure(`is on a dead fork: its block ${wanted.height} is not the one accepted on L1`)
    }
    member.agreesWith = wanted
  }

  function fail(member: Member, error: unknown): LinkFailure {
    const failure = error instanceof RpcRefusal ? new LinkFailure(`refused: ${error.message.slice(0, 200)}`) : error
    if (!(failure instanceof LinkFailure)) throw error
    // With no other node the caller gets the error, and reports it.
    if (!member.failure && members.length > 1) log.warn(`Starknet node ${member.node.host} ${failure.message}`)
    const retryAt = performance.now() + backoffAfter(member.failures++, timings)
    Object.assign(member, { failure, retryAt, isAdmitted: false, agreesWith: undefined, latest: undefined })
    return failure
  }

  function recover(member: Member): void {
    if (member.failure && members.length > 1) log.info(`Starknet node ${member.node.host} is back`)
    Object.assign(member, { failure: undefined, failures: 0 })
  }

  function noNodeCould(what: string): Error {
    const reasons = members.map(({ node, failure }) => `${node.host} ${failure?.message ?? 'was not asked'}`).join('; ')
    return members.every(({ failure }) => failure instanceof Unfit)
      ? new FatalError(`Correct STARKNET_RPC_URL: ${reasons}`)
      : new Error(`No Starknet node could ${what}: ${reasons}`)
  }

  /** By time before height, since the chain that has replaced another is at first the shorter. Ties keep their order. */
  const ranked = (): Member[] =>
    members.toSorted(
      (a, b) =>
        Number(Boolean(a.failure)) - Number(Boolean(b.failure)) ||
        (b.latest?.time ?? 0) - (a.latest?.time ?? 0) ||
        (b.latest?.height ?? 0) - (a.latest?.height ?? 0),
    )

  async function run<T>(what: string, work: (node: StarknetNode) => Promise<T>): Promise<T> {
    const all = ranked().map((member): Tries & { member: Member } => ({ member, throttles: 0 }))
    const done = await inRounds(all, timings, async (tries) => {
      const { member } = tries
      try {
        if (!member.isAdmitted) await admit(member)
        await assertOnL1Chain(member)
        const result = await work(member.node)
        recover(member)
        return { result }
      } catch (error) {
        // The node has already repeated each call that was worth it.
        noteFailure(tries, fail(member, error), true)
        return undefined
      }
    })
    if (!done) throw noNodeCould(what)
    return done.result
  }

  /** Takes a step with all of them at once, and returns those that did not fail. */
  async function passing(some: Member[], step: (member: Member) => Promise<unknown>): Promise<Member[]> {
    const tried = some.map((member) =>
      step(member).then(
        () => [member],
        (error) => (fail(member, error), []),
      ),
    )
    return (await Promise.all(tried)).flat()
  }

  async function poll(member: Member): Promise<void> {
    // Each time, since a URL can be pointed at the testnet, where ETH and STRK have the same addresses.
    await (member.isAdmitted ? assertOurChain(member) : admit(member))
    await assertOnL1Chain(member)
    // In this order, so that the latest block is never below the other.
    member.onL1 = await member.node.block('l1_accepted')
    member.latest = await member.node.block('latest')
    if (!member.latest) throw new LinkFailure('has no blocks yet', 'lagging')
  }

  /** Juno takes only a height from Ethereum, so on a dead fork it calls its own block accepted. The newest chain must have it. */
  async function advanceL1(leader: Member, claims: NodeBlock[]): Promise<void> {
    for (const claim of claims.toSorted((a, b) => b.height - a.height)) {
      if (claim.height <= (settled?.height ?? -1)) return
      if (claim.height > (leader.latest?.height ?? -1)) continue
      if (claim.hash === leader.onL1?.hash || claim.hash === (await leader.node.block(claim.height))?.hash) {
        settled = leader.agreesWith = claim
      }
    }
  }

  async function survey(some: Member[]): Promise<NodeBlock | undefined> {
    const answered = await passing(some, poll)
    const claims = answered.flatMap(({ onL1 }) => onL1 ?? [])
    answered.forEach(recover)
    for (const leader of ranked().filter((member) => answered.includes(member))) {
      const { latest } = leader
      if ((await passing([leader], () => advanceL1(leader, claims))).length > 0) return latest
    }
    return undefined
  }

  /** A node that failed may hang, so no poll waits for it while another works. It takes part again once it answers. */
  function retryAside(member: Member): void {
    if (performance.now() < member.retryAt) return
    member.retryAt = Infinity
    void passing([member], poll).then((passed) => passed.forEach(recover))
  }

  /** The first URL that answers decides on the chain, so they cannot be asked at once until one has. */
  const nameChain = (): Promise<string> => run('name its chain', async () => chainId as string)

  return {
    run,
    chainId: async () => (chainId && members.some(({ isAdmitted }) => isAdmitted) ? chainId : nameChain()),
    async heads() {
      if (!chainId) await nameChain()
      const [up, down] = [members.filter(({ failure }) => !failure), members.filter(({ failure }) => failure)]
      let latest = await survey(up)
      if (latest) down.forEach(retryAside)
      latest ??= await survey(down)
      if (!latest) throw noNodeCould('name its latest block')
      return { latest, settled }
    },
  }
}
