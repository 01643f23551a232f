import { formatMoney } from '../support/amount'
import { messageOf } from '../support/errors'
import { fail, type Finding, ok, warn } from '../support/finding'
import { silentLog } from '../support/log'
import type { Shutdown } from '../support/shutdown'
import { type Chain, type ChainState, createChain, timed } from './chain'
import { type ChainIdentity, readIdentity } from './identity'
import type { Properties } from './properties'
import { connectRpc, type NodeReport } from './rpc-pool'

/** A chain that answered, at its finalized head. */
export interface Network extends ChainIdentity {
  chain: Chain
  state: ChainState
  genesisHash: string
}

interface Question {
  side: 'seller' | 'host'
  urls: string[]
  rate?: number
  /** The chain that the database was built from. */
  genesisHash?: string
  stallMs: number
  now: number
  shutdown: Shutdown
}

/** Checks each node, and that the chain is advancing. There is no `network` when no node is of use. */
export async function checkNetwork(question: Question): Promise<{ findings: Finding[]; network?: Network }> {
  const { side, urls, rate, genesisHash, stallMs, now, shutdown } = question
  const setting = `${side.toUpperCase()}_RPC_URL`
  const rpc = connectRpc({ urls, rate, genesisHash, log: silentLog })
  shutdown.add(rpc.close)

  const nodes = await rpc.survey()
  const working = nodes.find((node) => !node.problem)
  const describe = ({ host, problem, finalizedHeight, genesisHash: served }: NodeReport): Finding => {
    if (!problem) return ok(`${side} node`, `${host} has finalized block ${finalizedHeight}.`)
    // The processor goes on without a node that is down, and stops at one of another chain.
    return working && (!served || served === working.genesisHash)
      ? warn(`${side} node`, `${host} ${problem}.`, `Replace it in ${setting}.`)
      : fail(`${side} node`, `${host} ${problem}.`, `Set ${setting} to a working node of this seller’s ${side} chain.`)
  }
  const findings = nodes.map(describe)
  if (!working) return { findings }

  const check = `${side} finality`
  const fix = `If the chain is advancing elsewhere, set ${setting} to another node. Check this machine’s clock too.`
  try {
    const chain = createChain(rpc)
    const state = await chain.stateAt(await chain.finalized())
    const age = Math.max(0, now - (await timed(state)).time)
    const message = `The last finalized block is ${Math.round(age / 1000)} s old.`
    return {
      findings: [...findings, age > stallMs ? fail(check, message, fix) : ok(check, message)],
      network: { chain, state, genesisHash: await chain.genesisHash(), ...(await readIdentity(rpc)) },
    }
  } catch (error) {
    return { findings: [...findings, fail(check, `Could not be checked: ${messageOf(error)}`, fix)] }
  }
}

/** Both chains must be able to take a batch with a remark in it. */
export function checkCalls(check: string, { runtime }: ChainState, calls: string[], setting: string): Finding {
  const missing = calls.filter((name) => !runtime.hasCall(name))
  return missing.length === 0
    ? ok(check, `${runtime.specName} ${runtime.specVersion} has the calls that are needed.`)
    : fail(check, `${runtime.specName} has no ${missing.join(', ')}.`, `Check that ${setting} names the right chain.`)
}

export function inTokens(planck: bigint, { name, decimals }: Properties): string {
  return name === undefined || decimals === undefined ? `${planck} planck` : formatMoney(planck, { name, decimals })
}
