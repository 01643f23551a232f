import type { JSX } from 'preact'
import type { Order, SellerConfig, Step } from 'seller-squid/client'
import { formatNumber, titleCase } from '../format'
import { Time } from '../parts/basics'

const NAMES: Record<Step['name'], string> = {
  paid: 'Paid',
  finalized: 'Finalized',
  validated: 'Validated',
  delivered: 'Delivered',
  confirmed: 'Receipt written',
  rejected: 'Declined',
  refunded: 'Refunded',
}

const DELIVERY: Step['name'][] = ['paid', 'finalized', 'validated', 'delivered', 'confirmed']
const REFUND: Step['name'][] = ['paid', 'finalized', 'validated', 'rejected', 'refunded']

export function Timeline({ order, config }: { order: Order; config: SellerConfig }): JSX.Element {
  const chains = { seller: config.sellerChain, host: config.domainHostChain }
  const plan = order.status === 'Failed' ? REFUND : DELIVERY
  const ahead = plan.slice(plan.indexOf(order.steps.at(-1)!.name) + 1)
  const held = order.holdReason !== null
  return (
    <ol class="timeline">
      {order.steps.map(({ name, chain, block, time }) => (
        <li key={name} class={name === 'rejected' ? 'declined' : 'done'}>
          <strong>{name === 'validated' && plan === REFUND ? 'Checked against the rules' : NAMES[name]}</strong>
          <small>
            {time && (
              <span>
                {/* The rules are applied to the chain as it was when the buyer paid. */}
                {name === 'validated' && 'As of '}
                <Time at={time} />
              </span>
            )}
            {block !== null && <span>{`${titleCase(chains[chain])} block ${formatNumber(block)}`}</span>}
          </small>
        </li>
      ))}
      {ahead.map((name, index) => (
        <li key={name} class={index > 0 ? 'ahead' : held ? 'held' : 'next'}>
          <strong>{NAMES[name]}</strong>
          <small>{index > 0 ? 'Not yet' : held ? 'On hold' : 'Waiting…'}</small>
        </li>
      ))}
    </ol>
  )
}
