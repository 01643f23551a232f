import type { Request } from './request'

/** A name, or the host planck to burn for energy. */
export type Item = ({ domain: string; energy?: undefined } | { energy: bigint; domain?: undefined }) & {
  /** The name of the token to pay in; the seller chain's own unless given. */
  token?: string
}

/** Prices are in the smallest unit of the token that was asked for. */
export type Quote =
  | { available: true; price: bigint; error: null }
  | { available: false; price: bigint | null; error: { status: string; reason: string } }

type Question = Item & { target?: string }

export async function readQuote(request: Request, { domain, energy, target, token }: Question): Promise<Quote> {
  const [type, field] = domain === undefined ? ['BigInt', 'energyQuote(amount'] : ['String', 'domainQuote(domain']
  const query = `query ($item: ${type}!, $target: String, $token: String) {
    quote: ${field}: $item, target: $target, token: $token) { available price error { status reason } }
  }`
  type Sent = Omit<Quote, 'price'> & { price: string | null }
  const variables = { item: domain ?? String(energy), target, token: token || undefined }
  const { quote } = await request<{ quote: Sent }>(query, variables)
  return { ...quote, price: quote.price === null ? null : BigInt(quote.price) } as Quote
}
