// The GraphQL queries for which the client has no method.
import type { Order, UnclaimedPayment } from 'seller-squid/client'
import { NEWEST_FIRST, ORDER_FIELDS, type SentOrder, toOrder } from '../../client/orders'
import { createRequest } from '../../client/request'
import { GRAPHQL_URL } from './seller'

const request = createRequest(GRAPHQL_URL)

export interface Unclaimed extends UnclaimedPayment {
  remark: string | null
  transfer: { amount: string; token: string; from: { id: string } }
  payment: { paidAt: string }
}

export async function listOrders(where: object, limit: number): Promise<Order[]> {
  const query = `query ($where: OrderWhereInput, $limit: Int) {
    orders(where: $where, ${NEWEST_FIRST}, limit: $limit) { ${ORDER_FIELDS} }
  }`
  return (await request<{ orders: SentOrder[] }>(query, { where, limit })).orders.map(toOrder)
}

export async function listUnclaimed(where: object, limit: number): Promise<Unclaimed[]> {
  const query = `query ($where: UnclaimedPaymentWhereInput, $limit: Int) {
    found: unclaimedPayments(where: $where, orderBy: id_DESC, limit: $limit) {
      id reason refundStatus remark transfer { amount token from { id } } payment { paidAt }
    }
  }`
  return (await request<{ found: Unclaimed[] }>(query, { where, limit })).found
}

export async function remarkOf(opId: string): Promise<string | undefined> {
  const query = 'query ($opId: String!) { payments(where: { opId_eq: $opId }, limit: 1) { remark } }'
  return (await request<{ payments: { remark: string }[] }>(query, { opId })).payments[0]?.remark
}

/** Whether this transaction's money has reached the treasury. */
export async function hasArrived(hash: string): Promise<boolean> {
  const query = 'query ($hash: String!) { transfers(where: { extrinsicHash_eq: $hash }, limit: 1) { id } }'
  return (await request<{ transfers: object[] }>(query, { hash })).transfers.length > 0
}

/** The last finalized block of which the seller knows every payment. */
export async function indexedBlock(): Promise<{ height: number; hash: string } | null> {
  const query = '{ block: squidStatus { height: finalizedHeight hash: finalizedHash } }'
  return (await request<{ block: { height: number; hash: string } | null }>(query)).block
}
