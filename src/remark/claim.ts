/** The record by which an invoice store claims its payer key. */
export interface ClaimRecord {
  /** The store's id. */
  store: string
  /** Another store may have had the key until now. */
  takesOver: boolean
}

// It has no payment id and no outcome, so a reader of other records passes it over.
const CLAIM = /^squid\/1 store id=([0-9a-f]{32})( takeover=1)?(?: \w+=[^\s:]*)*$/

export const formatClaim = ({ store, takesOver }: ClaimRecord): string =>
  `squid/1 store id=${store}${takesOver ? ' takeover=1' : ''}`

export function parseClaim(text: string): ClaimRecord | undefined {
  const [, store, takeover] = CLAIM.exec(text) ?? []
  return store ? { store, takesOver: takeover !== undefined } : undefined
}
