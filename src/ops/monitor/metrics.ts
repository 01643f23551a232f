import { Gauge, Registry } from 'prom-client'
import { hasHost, type Settings } from '../../config/settings'
import { INVOICE_PROBLEMS, type Problem, PROBLEM_CODES } from '../../db/heartbeat'
import { WARNING_CODES } from '../../invoices/store/backup/health'
import type { OpenOrder, Sum } from '../../orders/reports/census'
import type { InvoiceStatus } from './invoice-status'
import type { ChainStatus, Status } from './status'

type Sample = [labels: Record<string, string>, value: number | string | null | undefined]

/** `invoices` is there for a merchant key alone. */
export type Figures = Status & { invoices?: InvoiceStatus | null }

interface Metric {
  help: string
  /** Whether it is left out with no host chain. */
  needsHost?: true
  read(status: Figures, now: number, settings: Settings): Sample[]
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

function canOccur(code: Problem['code'], settings: Settings): boolean {
  if (INVOICE_PROBLEMS.includes(code)) return settings.invoices !== undefined
  return hasHost(settings) || !/^(Host|Registrar)/.test(code)
}

const METRICS: Record<string, Metric> = {
  operational: { help: '1 when a payment made now would be served', read: (status) => [[{}, +status.operational]] },
  problem: {
    help: '1 for each reason why the service is not operational',
    // Each is reported even while it is absent, so that an alert on it has a series to watch.
    read: ({ problems }, _now, settings) =>
      PROBLEM_CODES.filter((code) => canOccur(code, settings)).map((code) => [
        { code },
        +problems.some((each) => each.code === code),
      ]),
  },
  warning: {
    help: '1 for each thing that needs the operator, and stops no sale',
    read: ({ warnings }) =>
      WARNING_CODES.map((code) => [{ code }, warnings && +warnings.some((each) => each.code === code)]),
  },
  heartbeat_age_seconds: {
    help: 'Time since the processor last reported',
    read: ({ heartbeatAt }, now) => [[{}, heartbeatAt && secondsSince(heartbeatAt, now)]],
  },
  chain_finalized_height: { help: 'The last finalized block', read: perChain((chain) => chain.finalizedHeight) },
  chain_lag_blocks: { help: 'Finalized blocks not yet read', read: perChain((chain) => chain.lagBlocks) },
  chain_lag_seconds: { help: 'Age of the last finalized block seen', read: perChain((chain) => chain.lagSeconds) },
  signer_balance_planck: {
    help: 'Free balance of the key that signs on each chain',
    read: perChain((chain) => chain.signer?.balance),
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
    needsHost: true,
    read: ({ payments }, now) => [[{}, payments && ageOf(payments.oldestOpen, now)]],
  },
  oldest_unheld_order_age_seconds: {
    help: 'Age of the oldest open order that is not held; 0 if there is none',
    needsHost: true,
    read: ({ payments }, now) => [[{}, payments && ageOf(payments.oldestUnheld, now)]],
  },
  webhook_events: {
    help: 'Webhook events not yet taken (pending), and those of them that have failed (failing)',
    read: ({ webhooks }) => Object.entries(webhooks ?? {}).map(([state, count]) => [{ state }, count]),
  },
  invoices: {
    help: 'Invoices, by status',
    read: ({ invoices }) => Object.entries(invoices?.byStatus ?? {}).map(([status, count]) => [{ status }, count]),
  },
  held_invoices: {
    help: 'Invoices with money held, by reason',
    read: ({ invoices }) => Object.entries(invoices?.held ?? {}).map(([reason, count]) => [{ reason }, count]),
  },
  invoice_units: {
    help: 'Where the final payments of invoices are, in each token’s smallest unit',
    read: ({ invoices }) =>
      Object.entries(invoices?.money ?? {}).flatMap(([token, states]) =>
        Object.entries(states).map(([state, amount]): Sample => [{ token, state }, amount]),
      ),
  },
  invoice_rate: {
    help: 'What a new invoice takes one token for',
    read: ({ invoices }) => (invoices?.rates ?? []).map(({ token, currency, rate }) => [{ token, currency }, rate]),
  },
  invoice_token_withdrawn: {
    help: '1 when a token is left out of new invoices, because its rate cannot be trusted',
    read: ({ invoices }) =>
      (invoices?.rates ?? []).map(({ token, currency, problem }) => [{ token, currency }, problem ? 1 : 0]),
  },
  invoice_webhook_events: {
    help: 'Events that the shop has not taken yet',
    read: ({ invoices }) => [[{}, invoices?.webhooks.pending]],
  },
  invoice_webhook_events_given_up: {
    help: 'Events that were given up in the last day',
    read: ({ invoices }) => [[{}, invoices?.webhooks.givenUp]],
  },
  invoice_webhooks_failing: {
    help: 'The shop’s endpoints that have failed to take an event which still waits',
    read: ({ invoices }) => [[{}, invoices?.webhooks.failing]],
  },
  starknet_offered: {
    help: '1 when new invoices can be paid on Starknet',
    read: ({ invoices }) => [[{}, invoices?.starknet && +invoices.starknet.offered]],
  },
  starknet_lag_seconds: {
    help: 'Age of the last Starknet block that has been read',
    read: ({ invoices }) => [[{}, invoices?.starknet?.lagSeconds]],
  },
  starknet_height: {
    help: 'The last Starknet block that has been read (l2), and the last of them that is accepted on L1 (l1)',
    read: ({ invoices }) => [
      [{ accepted: 'l2' }, invoices?.starknet?.readHeight],
      [{ accepted: 'l1' }, invoices?.starknet?.l1Height],
    ],
  },
  starknet_transfers: {
    help: 'Transfers to the Starknet address, by state',
    read: ({ invoices }) => Object.entries(invoices?.starknet?.transfers ?? {}).map(([state, n]) => [{ state }, n]),
  },
}

export const METRICS_CONTENT_TYPE = new Registry().contentType

/** A status in Prometheus's text format. What is unknown is left out, since zero would be a claim. */
export function renderMetrics(status: Figures, now: number, settings: Settings): Promise<string> {
  const registry = new Registry()
  for (const [name, { help, needsHost, read }] of Object.entries(METRICS)) {
    if (needsHost && !hasHost(settings)) continue
    const samples = read(status, now, settings).filter(([, value]) => value !== null && value !== undefined)
    if (!samples[0]) continue
    const labelNames = Object.keys(samples[0][0])
    const gauge = new Gauge({ name: `seller_squid_${name}`, help, labelNames, registers: [registry] })
    for (const [labels, value] of samples) gauge.set(labels, Number(value))
  }
  return registry.metrics()
}
