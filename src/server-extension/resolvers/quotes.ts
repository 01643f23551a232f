import { BigInteger } from '@subsquid/graphql-server'
import { Arg, Ctx, Field, ObjectType, Query, Resolver } from 'type-graphql'
import { splitName } from '../../products/domain/name'
import { describeError } from '../../products/errors'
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

  @Field(() => BigInteger, { nullable: true, description: 'In seller planck; null for an item that has no price.' })
  price?: bigint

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

async function quote(services: Services, productId: string, item: string, target: Optional<string>): Promise<Quote> {
  const request = { item, target: optionalAccountArgument('target', target) }
  const product = services.products.find(({ id }) => id === productId)
  if (!product) throw new Error(`There is no product "${productId}"`)
  const { price, error } = await services.host.atHead((state) => product.appraise(request, state))
  return error ? { available: false, price, error: describeError(product, error) } : { available: true, price }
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
  ): Promise<DomainQuote> {
    const name = nameArgument(domain)
    const quoted = await quote(services, 'domain', name, target)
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
  ): Promise<EnergyQuote> {
    return { amount, ...(await quote(services, 'energy', String(amount), target)) }
  }
}
