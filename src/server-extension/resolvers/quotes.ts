import { BigInteger } from '@subsquid/graphql-server'
import { Arg, Ctx, Field, ObjectType, Query, Resolver } from 'type-graphql'
import { splitName } from '../../orders/products/domain/name'
import { describeError } from '../../orders/products/errors'
import { assetsOnSale, quote } from '../../orders/products/quote'
import { nameArgument, type Optional, optionalAccountArgument } from '../arguments'
import type { Context, Services } from '../context'

@ObjectType()
class QuoteError {
  @Field(() => String, { description: 'The status with which an order would fail, such as `ErrorRegUnavailable`.' })
  status!: string

  @Field(() => String)
  reason!: string
}

@ObjectType({ isAbstract: true })
class Quote {
  @Field(() => Boolean)
  available!: boolean

  @Field(() => BigInteger, {
    nullable: true,
    description: 'In the smallest unit of `token`; null for an item that has no price in it.',
  })
  price?: bigint

  @Field(() => String, { nullable: true, description: 'Null while the seller does not know its chain’s token.' })
  token?: string

  @Field(() => QuoteError, { nullable: true, description: 'The first rule that fails.' })
  error?: QuoteError
}

@ObjectType()
class DomainQuote extends Quote {
  @Field(() => String, { description: 'The name, in lower case.' })
  domain!: string
}

@ObjectType()
class EnergyQuote extends Quote {
  @Field(() => BigInteger, { description: 'The host planck to burn.' })
  amount!: bigint
}

const TOKEN = { nullable: true, description: 'The name of the token to pay in; the seller chain’s own unless given.' }
/** No asset has this name, so it has no price, and fails the product's rule about tokens. */
const NOT_ON_SALE = ''

async function quoteFor(
  { products, settings, host, status }: Services,
  productId: string,
  asked: { item: string; target: Optional<string>; token: Optional<string> },
): Promise<Quote> {
  const target = optionalAccountArgument('target', asked.target)
  const product = products.find(({ id }) => id === productId)
  if (!product) throw new Error(`There is no product "${productId}"`)

  const { deployment, heartbeat } = await status()
  const native = deployment?.token.name ?? settings.seller.token
  const token = asked.token?.trim() || native
  const onSale = assetsOnSale(settings, deployment, heartbeat).some(({ name }) => name === token)
  const request = { item: asked.item, target, asset: token === native ? undefined : onSale ? token : NOT_ON_SALE }
  const { price, error } = await host.atHead((state) => quote(product, request, state, heartbeat))
  return { available: !error, price, token, error: error ? describeError(product, error) : undefined }
}

async function noEnding({ host, settings }: Services): Promise<string> {
  const tlds = (await host.facts())?.tlds ?? settings.terms.tlds
  const example = tlds.find((tld) => settings.terms.tlds.includes(tld)) ?? tlds[0]
  return example ? `The name has no ending. Add one, such as ".${example}".` : 'The name has no ending.'
}

@Resolver()
export class QuoteResolver {
  @Query(() => DomainQuote, { description: 'Prices a name and applies the rules of an order, at the host’s head.' })
  async domainQuote(
    @Ctx() { services }: Context,
    @Arg('domain', () => String) domain: string,
    @Arg('target', () => String, { nullable: true }) target: Optional<string>,
    @Arg('token', () => String, TOKEN) token: Optional<string>,
  ): Promise<DomainQuote> {
    const name = nameArgument(domain)
    const quoted = await quoteFor(services, 'domain', { item: name, target, token })
    if (quoted.error?.status === 'ErrorRegForbiddenTld' && splitName(name).tld === '') {
      quoted.error.reason = await noEnding(services)
    }
    return { domain: name, ...quoted }
  }

  @Query(() => EnergyQuote, { description: 'Prices energy and applies the rules of an order, at the host’s head.' })
  async energyQuote(
    @Ctx() { services }: Context,
    @Arg('amount', () => BigInteger) amount: bigint,
    @Arg('target', () => String, { nullable: true }) target: Optional<string>,
    @Arg('token', () => String, TOKEN) token: Optional<string>,
  ): Promise<EnergyQuote> {
    return { amount, ...(await quoteFor(services, 'energy', { item: String(amount), target, token })) }
  }
}
