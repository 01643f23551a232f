// The record by which an invoice store claims its payer key. It has no payment id and no outcome, so a reader of other
// records passes it over.
const CLAIM = /^squid\/1 store id=([0-9a-f]{32})(?: \w+=[^\s:]*)*$/

export const formatClaim = (store: string): string => `squid/1 store id=${store}`

/** The id of the store that claims. */
export const parseClaim = (text: string): string | undefined => CLAIM.exec(text)?.[1]
