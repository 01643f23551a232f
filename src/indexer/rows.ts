import * as model from '../model'
import type { Orderable, Row } from './orderable'
import { remarkJson } from './remark-json'
import { formatRemark, MAX_PURCHASE_BYTES, type Remark } from '../remark/remark'
import { type AccountId, formatAccount, NOBODY, parseAccount } from '../support/account'
import type { Movement } from './read/movements'
import type { WatchedAsset } from './read/seller'
import type { SeenPayment } from './read/payments'
import type { SeenRecord } from './read/records'
import type { Block } from './fields'

export interface Findings {
  header: Block['header']
  payments: SeenPayment[]
  records: SeenRecord[]
}

export interface RowContext {
  products: Orderable[]
  /** The name of the chain's own token. */
  token: string
  assets: WatchedAsset[]
  /** The SS58 prefix of accounts' ids: the host chain's, or with none the seller chain's. */
  accountPrefix: number
  /** Wraps a remark's JSON in the class that the product's entity keeps it in. */
  remarkObject(product: Orderable, json: object): object
}

export interface Rows {
  /** Accounts, and what products refer to. They may exist already. */
  shared: Row[]
  /** In an order in which no row's class comes before one that it refers to. */
  fresh: Row[]
}

/** The rows for what was found in some blocks, given the opIds that earlier blocks took. Pure. */
export function toRows(findings: Findings[], taken: Iterable<string>, context: RowContext): Rows {
  const { products, assets, accountPrefix } = context
  const opIds = new Set(taken)
  const accounts = new Map<AccountId, model.Account>()
  const transfers = new Map<string, model.Transfer>()
  const related: Row[] = []
  const ledger: model.Payment[] = []
  const rest: Row[] = []

  function account(id: AccountId): model.Account {
    const row = accounts.get(id) ?? new model.Account({ id: formatAccount(id, accountPrefix) })
    accounts.set(id, row)
    return row
  }

  // A refund to the treasury is a payment too, and has one row.
  function transferRow(event: Movement, blockHash: string, extrinsicHash: string | undefined): model.Transfer {
    const { id, index: eventIndex, amount, assetId, from = NOBODY, to = NOBODY } = event
    const parties = { from: account(from), to: account(to) }
    const token =
      assetId === undefined
        ? context.token
        : (assets.find((each) => each.assetId === assetId)?.name ?? `asset ${assetId}`)
    const row = new model.Transfer({ id, blockHash, extrinsicHash, eventIndex, amount, token, assetId, ...parties })
    transfers.set(id, row)
    return row
  }

  function orderRow(product: Orderable, purchase: Remark, payment: model.Payment): Row {
    const target = parseAccount(purchase.target)
    const item = product.describe(purchase.item)
    related.push(...item.related)
    return Object.assign(new product.entity(), item.fields, {
      id: purchase.opId,
      status: model.OrderRequestStatus.Processing,
      refundStatus: model.OrderRefundStatus.None,
      target: target && account(target),
      token: payment.transfer.token,
      payment,
      purchaseTx: payment.transfer,
      purchaseRmrk: context.remarkObject(product, remarkJson(product, purchase)),
      createdAtBlock: payment.blockHeight,
      createdAtTime: payment.paidAt,
      updatedAtBlock: payment.blockHeight,
      updatedAtTime: payment.paidAt,
      blockHashSellerChain: payment.transfer.blockHash,
    })
  }

  for (const { header, payments, records } of findings) {
    const { height: blockHeight, hash: blockHash } = header
    const time = new Date(header.timestamp ?? 0)

    for (const seen of payments) {
      const transfer = transferRow(seen.movement, blockHash, seen.extrinsicHash)
      const state = model.PaymentState.Unclaimed
      const payment = new model.Payment({ id: transfer.id, transfer, blockHeight, paidAt: time, state })
      ledger.push(payment)

      const { purchase } = seen
      const product = products.find(({ action }) => action === purchase?.action)
      if (purchase && product && !opIds.has(purchase.opId)) {
        opIds.add(purchase.opId)
        payment.state = model.PaymentState.Received
        payment.product = product.id
        payment.opId = purchase.opId
        payment.remark = formatRemark(purchase)
        rest.push(orderRow(product, purchase, payment))
      } else {
        rest.push(unclaimedRow(seen, payment))
      }
    }

    for (const { refund, payout, extrinsicHash, ...said } of records) {
      const [refundTx, payoutTx] = [refund, payout].map(
        (event) => event && transferRow(event, blockHash, extrinsicHash),
      )
      rest.push(new model.SellerRecord({ ...said, blockHeight, blockHash, time, refundTx, payoutTx }))
    }
  }

  return { shared: [...accounts.values(), ...related], fresh: [...transfers.values(), ...ledger, ...rest] }
}

function unclaimedRow({ remark, purchase, barred }: SeenPayment, payment: model.Payment): model.UnclaimedPayment {
  const { DuplicateOpId, InvalidRemark, NoRemark } = model.UnclaimedReason
  return new model.UnclaimedPayment({
    id: payment.id,
    transfer: payment.transfer,
    payment,
    reason: barred ? model.UnclaimedReason[barred] : purchase ? DuplicateOpId : remark ? InvalidRemark : NoRemark,
    remark: remark && storable(remark),
    refundStatus: model.OrderRefundStatus.None,
  })
}

/** A stranger's bytes as text that Postgres takes, cut between characters. */
function storable(remark: Uint8Array): string {
  // Three more bytes complete a character that straddles the limit, so that it is dropped and not replaced.
  const text = new TextDecoder().decode(remark.subarray(0, MAX_PURCHASE_BYTES + 3)).replaceAll('\0', '\ufffd')
  return text.slice(0, new TextEncoder().encodeInto(text, new Uint8Array(MAX_PURCHASE_BYTES)).read)
}
