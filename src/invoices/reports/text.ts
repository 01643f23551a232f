import { columns, indent, seconds, shorten } from '../../support/terminal'
import { printable } from '../../support/text'
import { statusText } from './show'
import type { InvoiceStory } from './story'

type Account = InvoiceStory['accounts'][number]

const WHERE: Partial<Record<keyof Account, string>> = {
  waiting: 'waits',
  dueToShop: 'is due to the shop',
  owedToBuyer: 'is owed to the buyer',
  sentToShop: 'went to the shop',
  sentToBuyer: 'went back to the buyer',
  burnt: 'was burnt',
  wentAlong: 'of the shop’s share was not its own',
  refunded: 'was refunded after the sale',
}

function standing(story: InvoiceStory): string {
  const reasons = [...new Set([...story.holds, ...story.uncounted].map(({ reason }) => reason))].join(', ')
  return `${statusText(story)}${reasons && `, held: ${reasons}`}`
}

function whereItIs(account: Account): string {
  const parts = (Object.keys(WHERE) as (keyof Account)[]).filter((part) => account[part] !== '0')
  return `${account.received} ${account.token}: ${parts.map((part) => `${account[part]} ${WHERE[part]}`).join(', ')}`
}

export function invoiceTable(stories: InvoiceStory[]): string[] {
  const rows = stories.map((story) => [
    story.id,
    seconds(story.createdAt),
    `${story.amount} ${story.currency}`,
    standing(story),
    shorten(story.orderId),
  ])
  return columns([['INVOICE', 'MADE', 'AMOUNT', 'STATUS', 'ORDER ID'], ...rows], [2])
}

function starknetFacts({ starknet }: InvoiceStory): string[][] {
  const { refundAddress, accounts = [] } = starknet ?? {}
  return [
    ...(refundAddress ? [['refund to', `${refundAddress} on Starknet`]] : []),
    ...accounts.map(({ token, received, earned, owedToBuyer, repaid }) => [
      'received',
      `${received} ${token} on Starknet: ${earned} is the shop’s, ${owedToBuyer} is owed to the buyer, ${repaid} was repaid`,
    ]),
  ]
}

export function invoiceLines(story: InvoiceStory): string[] {
  const prices = [
    ...story.prices.map(({ amount, token }) => `${amount} ${token}`),
    ...(story.starknet?.prices ?? []).map(({ amount, token }) => `exactly ${amount} ${token} on Starknet`),
  ].join(' or ')
  const facts = Object.entries({
    'order id': story.orderId,
    description: story.description,
    price: `${story.amount} ${story.currency}, paid with ${prices}`,
    address: story.address,
    'refund to': story.refundAddress,
  }).flatMap(([name, value]) => (value === null ? [] : [[name, value]]))
  const money = story.accounts.map((account) => ['received', whereItIs(account)])
  const steps = story.steps.map(({ at, chain, block, what }) => [
    seconds(at),
    block === null ? '' : `${chain === 'starknet' ? 'Starknet ' : ''}block ${block}`,
    what,
  ])
  const decisions = (story.decisions ?? []).map(({ at, what, by }) => [seconds(at), `${what}, by ${by}`])
  const holds = story.holds.map(
    ({ reason, party, token, ref, advice }) =>
      `Held, ${ref ? `refund ${ref}` : `the ${party}’s ${token}`} (${reason}): ${advice}`,
  )
  if (story.starknet?.advice) holds.push(story.starknet.advice)
  const uncounted = story.uncounted.map(
    ({ reason, amount, token, advice }) => `Held, ${amount} ${token} (${reason}): ${advice}`,
  )
  return [
    `Invoice ${story.id}: ${standing(story)}`,
    ...columns([...facts, ...money, ...starknetFacts(story)]).map(indent),
    '',
    ...columns(steps).map(indent),
    '',
    ...(decisions.length > 0 ? ['Decided:', ...columns(decisions)].map(indent).concat('') : []),
    ...[...uncounted, ...(holds.length > 0 ? holds : [`Next: ${story.next}`])].map(printable).map(indent),
  ]
}
