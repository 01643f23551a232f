import type { Network } from '../../chain/examine'
import { connectRpc } from '../../chain/rpc-pool'
import type { Settings } from '../../config/settings'
import { fail, type Finding, ok } from '../../support/finding'
import { silentLog } from '../../support/log'
import { isLoopback } from '../../support/loopback'

const CHECK = 'browser node'
const FIX = 'Set BROWSER_RPC_URL to a public wss:// node of the seller chain.'

/** Checks the node to which the checkout sends payments, if one is set. */
export async function checkBrowserNode(
  { browserRpcUrl, publicUrl }: Pick<Settings, 'browserRpcUrl' | 'publicUrl'>,
  seller: Network,
): Promise<Finding[]> {
  if (!browserRpcUrl) return []
  const node = new URL(browserRpcUrl)
  const pages = publicUrl === undefined ? undefined : new URL(publicUrl)
  const refuse = (problem: string): Finding[] => [fail(CHECK, `${node.host} ${problem}.`, FIX)]
  if (pages && !isLoopback(pages) && isLoopback(node)) return refuse('is the visitor’s own machine, to a browser')
  if (pages?.protocol === 'https:' && node.protocol === 'ws:' && !isLoopback(node)) {
    return refuse('has no TLS, so a browser will not connect to it from an https:// page')
  }

  const rpc = connectRpc({ urls: [browserRpcUrl], genesisHash: await seller.chain.genesisHash(), log: silentLog })
  try {
    const [report] = await rpc.survey()
    if (report?.problem) return refuse(report.problem)
    return [ok(CHECK, `${node.host} is on the seller chain, and has finalized block ${report?.finalizedHeight}.`)]
  } finally {
    rpc.close()
  }
}
