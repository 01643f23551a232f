import { Gauge, Registry } from 'prom-client'
import { PROBLEM_CODES } from '../../db/heartbeat'
import type { OpenOrder, Sum } from './census'
import type { ChainStatus, Status } from './status'

type Sample = [labels: Record<string, string>, value: number | string | null | undefined]

interface Metric {
  help: string
  read(status: Status, now: number): Sample[]
}

const perChain =
  (value: (chain: ChainStatus) => Sample[1]): Metric['read'] =>
  ({ chains }) =>
    Object.entries(chains).map(([chain, status]) => [{ chain }, status && value(status)])

const perReason =
  (group: 'held' | 'unclaimed', field: 'count' | 'amount'): Metric['read'] =>
  ({ payments }) =>
    Object.entries<Sum>(payments?.[group] ?? {}).map(([reason, sum]) => [{ reason }, sum[field]])

const perAsset =
  (group: 'held' | 'unclaimed'): Metric['read'] =>
  ({ payments }) =>
    Object.entries<Sum>(payments?.[group] ?? {}).flatMap(([reason, { assets = {} }]) =>
      Object.entries(assets).map(([token, amount]): Sample => [{ reason, token }, amount]),
    )

const secondsSince = (time: string, now: number): number => Math.max(0, now - Date.parse(time)) / 1000
const ageOf = (order: OpenOrder | null, now: number): number => (order ? secondsSince(order.paidAt, now) : 0)

const METRICS: Record<string, Metric> = {
  operational: { help: '1 when a payment made now would be served', read: (status) => [[{}, +status.operational]] },
  problem: {
    help: '1 for each reason why the service is not operational',
    // Each is reported even while it is absent, so that an alert on it has a series to watch.
    read: ({ problems }) => PROBLEM_CODES.map((code) => [{ code }, +problems.some((each) => each.code === code)]),
  },
  heartbeat_age_seconds: {
    help: 'Time since the processor last reported',
    read: ({ heartbeatAt }, now) => [[{}, heartbeatAt && secondsSince(heartbeatAt, now)]],
  },
  chain_finalized_height: { help: 'The last finalized block', read: perChain((chain) => chain.finalizedHeight) },
  chain_lag_blocks: { help: 'Finalized blocks not yet read', read: perChain((chain) => chain.lagBlocks) },
  chain_lag_seconds: { help: 'Age of the last finalized block seen', read: perChain((chain) => chain.lagSeconds) },
  signer_balance_planck: {
    help: 'Free balance of the payer (seller chain) and the registrar (host chain)',
    read: perChain((chain) => chain.signer.balance),
  },
  orders: {
    help: 'Orders, by product and state',
    read: ({ payments }) =>
      Object.entries(payments?.orders ?? {}).flatMap(([product, states]) =>
        Object.entries(states).map(([state, count]): Sample => [{ product, state }, count]),
      ),
  },
  held_payments: { help: 'Held payments, by reason', read: perReason('held', 'count') },
  held_planck: {
    help: 'Sum of the held payments in the chain’s own token, by reason',
    read: perReason('held', 'amount'),
  },
  held_asset_units: { help: 'Sum of the held payments in each asset, by reason', read: perAsset('held') },
  unclaimed_payments: { help: 'Unclaimed payments, by reason', read: perReason('unclaimed', 'count') },
  unclaimed_planck: {
    help: 'Sum of the unclaimed payments in the chain’s own token, by reason',
    read: perReason('unclaimed', 'amount'),
  },
  unclaimed_asset_units: {
    help: 'Sum of the unclaimed payments in each asset, by reason',
    read: perAsset('unclaimed'),
  },
  oldest_open_order_age_seconds: {
    help: 'Age of the oldest order without a receipt or refund; 0 if there is none',
    read: ({ payments }, now) => [[{}, payments && ageOf(payments.oldestOpen, now)]],
  },
  oldest_unheld_order_age_seconds: {
    help: 'Age of the oldest open order that is not held; 0 if there is none',
    read: ({ payments }, now) => [[{}, payments && ageOf(payments.oldestUnheld, now)]],
  },
  webhook_events: {
    help: 'Webhook events not yet taken (pending), and those of them that have failed (failing)',
    read: ({ webhooks }) => Object.entries(webhooks ?? {}).map(([state, count]) => [{ state }, count]),
  },
}

export const METRICS_CONTENT_TYPE = new Registry().contentType

/** A status in Prometheus's text format. What is unknown is left out, since zero would be a claim. */
export function renderMetrics(status: Status, now: number): Promise<string> {
  const registry = new Registry()
  for (const [name, { help, read }] of Object.entries(METRICS)) {
    const samples = read(status, now).filter(([, value]) => value !== null && value !== undefined)
    if (!samples[0]) continue
    const labelNames = Object.keys(samples[0][0])
    const gauge = new Gauge({ name: `seller_squid_${name}`, help, labelNames, registers: [registry] })
    for (const [labels, value] of samples) gauge.set(labels, Number(value))
  }
  return registry.metrics()
}
