import { formatAccount, parseAccount } from '../support/account'
import { SellerError } from './errors'
import type { Request } from './request'

/** Times are ISO 8601, and accounts SS58 with the host prefix. */
export interface Order {
  /** The opId. */
  id: string
  /** The payment's place on the seller chain. As text, these sort in chain order. */
  paymentId: string
  product: string
  /** The name; null for energy, and for a value that is not shaped like a name. */
  domain: string | null
  /** The host planck to burn; null for a name. */
  energy: bigint | null
  target: string | null
  payer: string
  status: 'Processing' | 'InBlock' | 'Successful' | 'Failed'
  refundStatus: 'None' | 'Waiting' | 'Fulfilled' | 'Failed'
  holdReason: string | null
  error: { status: string; reason: string } | null
  /** In the smallest unit of `token`, as is `price`. */
  paid: bigint
  price: bigint | null
  /** The name of the token that was paid. */
  token: string
  /** The payment's. */
  extrinsicHash: string | null
  /** What has happened so far, in order. */
  steps: Step[]
}

export interface Step {
  /** `confirmed` is the receipt. After `validated` come `delivered` and `confirmed`, or `rejected` and `refunded`. */
  name: 'paid' | 'finalized' | 'validated' | 'delivered' | 'confirmed' | 'rejected' | 'refunded'
  chain: 'seller' | 'host'
  block: number | null
  time: string | null
}

export const ORDER_FIELDS = `
  id status refundStatus holdReason price token target { id } errorRegistration { status reason }
  purchaseTx { amount extrinsicHash from { id } }
  payment {
    id product blockHeight paidAt finalizedAt validatedAtBlock validatedAtTime decidedAtBlock decidedAtTime
    closedBy { blockHeight time }
  }
  ... on DomainRegistrationOrder { domain { id } }
  ... on EnergyOrder { energyAmount }`

/** `ORDER_FIELDS`, as the API sends them. */
export interface SentOrder extends Pick<Order, 'id' | 'status' | 'refundStatus' | 'holdReason' | 'token'> {
  price: string | null
  target: { id: string } | null
  errorRegistration: Order['error']
  purchaseTx: { amount: string; extrinsicHash: string | null; from: { id: string } }
  payment: {
    id: string
    product: string
    blockHeight: number
    paidAt: string
    finalizedAt: string | null
    validatedAtBlock: number | null
    validatedAtTime: string | null
    decidedAtBlock: number | null
    decidedAtTime: string | null
    closedBy: { blockHeight: number; time: string } | null
  }
  domain?: { id: string } | null
  energyAmount?: string | null
}

function stepsOf({ status, refundStatus, payment }: SentOrder): Step[] {
  const steps: Step[] = []
  const add = (name: Step['name'], chain: Step['chain'], block: number | null, time: string | null): void =>
    void steps.push({ name, chain, block, time: time && new Date(time).toISOString() })
  const { blockHeight, finalizedAt, validatedAtBlock, closedBy } = payment
  const decided = status !== 'Processing'

  add('paid', 'seller', blockHeight, payment.paidAt)
  if (finalizedAt || validatedAtBlock !== null || decided) add('finalized', 'seller', blockHeight, finalizedAt)
  if (validatedAtBlock !== null) add('validated', 'host', validatedAtBlock, payment.validatedAtTime)
  if (decided)
    add(status === 'Failed' ? 'rejected' : 'delivered', 'host', payment.decidedAtBlock, payment.decidedAtTime)
  if (status === 'Successful' || refundStatus === 'Fulfilled') {
    add(status === 'Failed' ? 'refunded' : 'confirmed', 'seller', closedBy?.blockHeight ?? null, closedBy?.time ?? null)
  }
  return steps
}

export function toOrder(sent: SentOrder): Order {
  const { id, status, refundStatus, holdReason, token, purchaseTx } = sent
  return {
    id,
    paymentId: sent.payment.id,
    product: sent.payment.product,
    domain: sent.domain?.id ?? null,
    energy: sent.energyAmount ? BigInt(sent.energyAmount) : null,
    target: sent.target?.id ?? null,
    payer: purchaseTx.from.id,
    status,
    refundStatus,
    holdReason,
    error: sent.errorRegistration,
    paid: BigInt(purchaseTx.amount),
    price: sent.price === null ? null : BigInt(sent.price),
    token,
    extrinsicHash: purchaseTx.extrinsicHash,
    steps: stepsOf(sent),
  }
}

/** `address` finds the orders that an account paid for, and those that were made for it. */
export type OrderFilter = { opId: string } | { domain: string } | { address: string }

export interface Page {
  /** 50 unless given. */
  limit?: number
  offset?: number
}

/** Chain order. The time alone is shared by many blocks, and comes first because it has an index. */
export const NEWEST_FIRST = 'orderBy: [createdAtTime_DESC, payment_id_DESC]'

/** Joins lists of orders into one, newest first, with each order once. */
export function mergeOrders(lists: Order[][]): Order[] {
  const orders = [...new Map(lists.flat().map((order) => [order.id, order])).values()]
  return orders.sort((a, b) => (a.paymentId < b.paymentId ? 1 : -1))
}

export async function findOrders(
  request: Request,
  hostPrefix: () => Promise<number>,
  filter: OrderFilter,
  { limit = 50, offset = 0 }: Page = {},
): Promise<Order[]> {
  async function list(field: string, type: string, where: object, page: Page = { limit, offset }): Promise<Order[]> {
    const query = `query ($where: ${type}WhereInput, $limit: Int, $offset: Int) {
      found: ${field}(where: $where, ${NEWEST_FIRST}, limit: $limit, offset: $offset) { ... on Order { ${ORDER_FIELDS} } }
    }`
    return (await request<{ found: SentOrder[] }>(query, { where, ...page })).found.map(toOrder)
  }

  // An opId may itself begin or end with a space.
  if ('opId' in filter) return list('orders', 'Order', { id_in: [filter.opId, filter.opId.trim()] })
  if ('domain' in filter) {
    const name = filter.domain.trim().toLowerCase()
    const domain = name.includes('.') ? { id_eq: name } : { id_startsWith: `${name}.` }
    return list('domainRegistrationOrders', 'DomainRegistrationOrder', { domain })
  }

  const account = parseAccount(filter.address.trim())
  if (!account) throw new SellerError('BAD_USER_INPUT', 'The address must be SS58, or 32 bytes in hex.')
  const is = { id_eq: formatAccount(account, await hostPrefix()) }
  // Two queries, since one with OR across the two tables could use no index.
  const halves = await Promise.all(
    [{ target: is }, { purchaseTx: { from: is } }].map((where) =>
      list('orders', 'Order', where, { limit: offset + limit }),
    ),
  )
  return mergeOrders(halves).slice(offset, offset + limit)
}
