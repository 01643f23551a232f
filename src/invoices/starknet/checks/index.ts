import type { StarknetNodes, StarknetSettings } from '../../../config/settings'
import { connectStarknet, type StarknetSource } from '../../../starknet'
import { connectGateway } from '../../../starknet/gateway'
import { isOtherToken } from '../../../starknet/symbol'
import { messageOf } from '../../../support/errors'
import { attempt, fail, type Finding, ok, warn } from '../../../support/finding'
import { silentLog as log } from '../../../support/log'
import type { InvoiceStore } from '../../store'
import { readTill } from '../../store/till'
import { fixedChain, MAIN_NET, whyNotRead, whyOdd } from '../networks'
import { FRESH_MS } from '../offer'
import { readStarknetStatus, type StarknetStatus } from '../reports/figures'

const CHECK = 'Starknet'
const ANOTHER_NODE = 'Try again, or set STARKNET_RPC_URL to another node.'
const GATEWAY_MS = 15_000

async function checkNode(source: StarknetSource, host: string, startBlock: number, now: number): Promise<Finding[]> {
  const [chainId, { latest, l1Height }] = [await source.chainId(), await source.heads()]
  const seen = `${host} serves ${chainId}, at block ${latest.height}.`
  if (now - latest.time > FRESH_MS) {
    const age = `That block is ${Math.round((now - latest.time) / 60_000)} minutes old, so new invoices leave Starknet out.`
    return [fail(CHECK, `${seen} ${age}`, ANOTHER_NODE)]
  }
  const faults = [
    startBlock > latest.height + 1 &&
      fail(CHECK, `STARKNET_START_BLOCK is beyond block ${latest.height}.`, 'Set it to the latest block.'),
    l1Height < 0 && warn(CHECK, `${host} knows of no block that is accepted on L1.`, 'Give the node an Ethereum node.'),
  ]
  return [ok(CHECK, seen), ...faults.flatMap((fault) => fault || [])]
}

function checkNetwork(chainId: string, stored: string | undefined, testnet: boolean | undefined): Finding[] {
  const [refused, odd] = [whyNotRead(chainId, stored), whyOdd(chainId, testnet)]
  if (refused) return [fail(CHECK, refused, ANOTHER_NODE)]
  const fix = testnet
    ? 'Take real money with a seller of its own, on a real seller chain.'
    : 'Give STARKNET_RPC_URL, STARKNET_START_BLOCK and STARKNET_TOKENS their values on the main net.'
  if (odd) return [warn(CHECK, `${odd} Its transfers are still listed.`, fix)]
  const isFree = chainId !== MAIN_NET
  return isFree ? [warn(CHECK, `${chainId} is not the main network, so its money is free.`, ANOTHER_NODE)] : []
}

async function checkContracts(source: StarknetSource, { address, tokens }: StarknetSettings): Promise<Finding[]> {
  const findings: Finding[] = []
  for (const { name, contract, decimals } of tokens) {
    const [check, found] = [`${name} on Starknet`, await source.decimalsOf(contract)]
    const fix = `Correct ${name} in STARKNET_TOKENS.`
    const symbol = found === decimals ? await source.symbolOf(contract) : undefined
    if (isOtherToken(name, symbol)) findings.push(fail(check, `Its contract is that of ${symbol}.`, fix))
    else if (found === decimals) findings.push(ok(check, `Its contract has ${decimals} decimals.`))
    else if (found === 'NoContract') findings.push(fail(check, 'There is no contract at that address.', fix))
    else if (found === 'NoToken') findings.push(warn(check, 'Its contract does not state its decimals.', fix))
    else findings.push(fail(check, `Its contract has ${found} decimals, not ${decimals}.`, fix))
  }
  if ((await source.decimalsOf(address)) === 'NoContract') {
    const message = 'No account has been deployed at STARKNET_ADDRESS. If it is mistyped, payments are lost.'
    findings.push(warn(CHECK, message, 'Copy it again, and send one transaction from that wallet, which deploys it.'))
  }
  return findings
}

async function checkGateway(url: string, key: string | undefined): Promise<Finding> {
  try {
    const height = await connectGateway(url, key, AbortSignal.timeout(GATEWAY_MS)).height()
    return ok('Starknet gateway', `It has blocks up to ${height}.`)
  } catch (error) {
    return warn('Starknet gateway', `It ${messageOf(error)}. RPC is used instead.`, 'Check STARKNET_GATEWAY_URL.')
  }
}

function checkTransfers({ transfers: { unmatched, reorged } }: StarknetStatus): Finding[] {
  const message = `Transfers that match no invoice: ${unmatched}. Counted, and then taken by a reorg: ${reorged}.`
  return unmatched + reorged > 0 ? [warn(CHECK, message, 'See `seller-squid orders --starknet --held`.')] : []
}

/** Each node is asked apart, since the pool would pass over one that fails. */
export async function checkStarknet(
  settings: StarknetSettings | StarknetNodes,
  openStore: () => Promise<InvoiceStore>,
  now: number,
): Promise<Finding[]> {
  // A store that fails has its own finding.
  const stored = await openStore()
    .then(async (store) => ({
      ...(await readStarknetStatus(store, now)),
      testnet: (await readTill(store.db))?.testnet,
    }))
    .catch(() => undefined)
  const findings: Finding[] = []
  const [offering, storedChain] = ['address' in settings ? settings : undefined, stored?.chainId ?? undefined]
  let chainId = fixedChain(storedChain)
  let hasContracts = false
  for (const url of settings.rpcUrls) {
    const source = connectStarknet({ settings: { ...settings, rpcUrls: [url], gatewayUrl: undefined }, log, chainId })
    const found = await attempt(CHECK, ANOTHER_NODE, async () => {
      const ofNode = await checkNode(source, new URL(url).host, offering?.startBlock ?? 0, now)
      const ofNetwork = hasContracts ? [] : checkNetwork(await source.chainId(), storedChain, stored?.testnet)
      const ofContracts = hasContracts || !offering ? [] : await checkContracts(source, offering)
      ;[chainId, hasContracts] = [await source.chainId(), true]
      return [...ofNode, ...ofNetwork, ...ofContracts]
    })
    source.close()
    findings.push(...found)
  }
  if (settings.gatewayUrl) findings.push(await checkGateway(settings.gatewayUrl, settings.gatewayKey))
  return [...findings, ...(stored ? checkTransfers(stored) : [])]
}
