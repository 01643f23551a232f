import { readConfig } from './config'
import { lacks, type Request } from './request'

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

async function ask(request: Request, { domain, energy, target, token }: Question): Promise<Quote> {
  const [type, field] = domain === undefined ? ['BigInt', 'energyQuote(amount'] : ['String', 'domainQuote(domain']
  const [variable, argument] = token ? [', $token: String', ', token: $token'] : ['', '']
  const query = `query ($item: ${type}!, $target: String${variable}) {
    quote: ${field}: $item, target: $target${argument}) { available price error { status reason } }
  }`
  type Sent = Omit<Quote, 'price'> & { price: string | null }
  const { quote } = await request<{ quote: Sent }>(query, { item: domain ?? String(energy), target, token })
  return { ...quote, price: quote.price === null ? null : BigInt(quote.price) } as Quote
}

export async function readQuote(request: Request, question: Question): Promise<Quote> {
  try {
    return await ask(request, question)
  } catch (error) {
    if (!lacks(error, 'token')) throw error
  }
  // A seller of the first release takes the chain's own token alone.
  const { sellerToken } = await readConfig(request)
  if (question.token?.trim() === sellerToken.name) return ask(request, { ...question, token: undefined })
  const status = question.domain === undefined ? 'ErrorNrgPaymentTokenInvalid' : 'ErrorRegPaymentTokenInvalid'
  return { available: false, price: null, error: { status, reason: `This seller takes only ${sellerToken.name}.` } }
}
