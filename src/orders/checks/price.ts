import { remarkCall } from '../../chain/calls'
import { inTokens, type Network } from '../../chain/examine'
import { createSigner } from '../../chain/signer'
import { weigh } from '../../chain/weigh'
import { fail, type Finding, ok, warn } from '../../support/finding'
import type { Sample } from './host'

// A receipt and its record together are about this long.
const REMARK_BYTES = 300

/** About what one sale costs in fees on a chain. An empty account signs, so the node is shown nothing it could send. */
export async function estimateFee({ chain, state }: Pick<Network, 'chain' | 'state'>): Promise<bigint> {
  const remark = remarkCall(state.runtime, 'x'.repeat(REMARK_BYTES))
  const signer = await createSigner('//fee-estimate')
  const { bytes } = signer.sign(remark, { state, genesisHash: await chain.genesisHash(), nonce: 0 })
  return (await weigh(state, bytes)).fee
}

/** Between two tokens the rate is the operator's to know, so the finding gives the rate at which a sale breaks even. */
export function checkPrice({ what, price, cost }: Sample, fee: bigint, seller: Network, host: Network): Finding {
  const fix = 'Raise PRICE_FACTOR. It turns host planck into seller planck, with no conversion of decimals.'
  const sells = `${what} sells for ${inTokens(price, seller.token)}`
  if (price <= fee) return fail('price', `${sells}, and its receipt costs about ${inTokens(fee, seller.token)}.`, fix)
  if (cost === 0n) return ok('price', `${sells} and costs the registrar only fees.`)

  const terms = `${sells} and costs the registrar ${inTokens(cost, host.token)}`
  const { name, decimals } = seller.token
  if (name === undefined || decimals === undefined) return ok('price', `${terms}.`)
  if (name === host.token.name && decimals === host.token.decimals) {
    return price - fee < cost ? fail('price', `${terms}: a loss.`, fix) : ok('price', `${terms}.`)
  }
  const breakEven = inTokens((cost * 10n ** BigInt(decimals)) / (price - fee), host.token)
  return ok('price', `${terms}: a profit while 1 ${name} is worth more than ${breakEven}.`)
}

/** Orders that bring less than their receipts cost let a stranger empty the payer. */
export function checkLeastPrice(
  { price, cost, least }: Sample,
  fee: bigint,
  seller: Network,
  host: Network,
): Finding[] {
  if (least === undefined || price <= fee) return []
  const leastPrice = (price * least) / cost
  if (leastPrice > fee) return []
  const sells = `The least energy, for ${inTokens(least, host.token)}, sells for ${inTokens(leastPrice, seller.token)}`
  const twiceTheFee = (2n * fee * cost) / price
  const fix = `Set ENERGY_MIN=${twiceTheFee < cost ? twiceTheFee : cost}, or such orders can empty the payer.`
  return [warn('price', `${sells}, and its receipt costs about ${inTokens(fee, seller.token)}.`, fix)]
}
