/** One line of an invoice's story. */
export interface InvoiceStep {
  at: string
  /** These three are null for what happened in the store. */
  chain: 'seller' | 'starknet' | null
  block: number | null
  extrinsicHash: string | null
  what: string
}
