import { BigInteger } from '@subsquid/graphql-server'
import { Ctx, Field, FieldResolver, Float, Int, ObjectType, Query, Resolver } from 'type-graphql'
import { assetsOnSale } from '../../orders/products/quote'
import { REMARK_VERSION } from '../../remark/remark'
import type { Context } from '../context'

@ObjectType({ simpleResolvers: true })
class Token {
  @Field(() => String, { nullable: true })
  name?: string

  @Field(() => Int, { nullable: true })
  decimal?: number
}

@ObjectType({ simpleResolvers: true, description: 'A token of the seller chain’s Assets pallet.' })
class Asset {
  @Field(() => String, { description: 'What a remark, a quote and an order call it.' })
  name!: string

  @Field(() => Int)
  decimal!: number

  @Field(() => Int)
  assetId!: number
}

@ObjectType({ simpleResolvers: true })
class PricedAsset extends Asset {
  @Field(() => String, {
    description: 'A decimal. Price in its smallest unit = host planck × this, rounded down, and at least 1.',
  })
  priceFactor!: string
}

@ObjectType({ simpleResolvers: true, description: 'Why a payment made now would not be served.' })
class ServiceProblem {
  @Field(() => String)
  code!: string

  @Field(() => String)
  message!: string
}

@ObjectType({ simpleResolvers: true, description: 'In host planck; both ends are included.' })
class EnergyRange {
  @Field(() => BigInteger)
  min!: bigint

  @Field(() => BigInteger)
  max!: bigint
}

@ObjectType({ simpleResolvers: true })
class SellerConfigInfo {
  @Field(() => Boolean, { description: 'True only when a payment made now would be served.' })
  isServiceOperational!: boolean

  @Field(() => [ServiceProblem], { description: 'Why `isServiceOperational` is false; empty when it is true.' })
  serviceProblems!: ServiceProblem[]

  @Field(() => Float, { description: 'How long a pending order lasts, in milliseconds.' })
  dmnRegPendingOrderExpTime!: number

  @Field(() => String)
  domainHostChain!: string

  @Field(() => Int)
  domainHostChainPrefix!: number

  @Field(() => String, { description: 'A decimal. Price in seller planck = host planck × this, rounded down.' })
  domainRegistrationPriceFactor!: string

  @Field(() => BigInteger, { deprecationReason: 'Always 0. Use `domainQuote`.' })
  domainRegistrationPriceFixed!: bigint

  @Field(() => String)
  remarkProtName!: string

  @Field(() => String)
  remarkProtVersion!: string

  @Field(() => String, { description: 'The `destination` of a purchase remark: the host chain’s number.' })
  remarkDestination!: string

  @Field(() => String, { description: 'The public key to which tokens are sealed, as SS58 with the host prefix.' })
  sellerApiAuthTokenManager!: string

  @Field(() => String)
  sellerChain!: string

  @Field(() => String, { nullable: true, description: 'Null until the processor has started once.' })
  sellerChainGenesisHash?: string

  @Field(() => Int, { nullable: true })
  sellerChainPrefix?: number

  @Field(() => Token)
  sellerToken!: Token

  @Field(() => String, { description: 'Where payments go, as SS58 with the host prefix.' })
  sellerTreasuryAccount!: string

  @Field(() => [PricedAsset], { description: 'What a purchase made now may pay in, besides `sellerToken`.' })
  assetsOnSale!: PricedAsset[]

  @Field(() => [Asset], { description: 'Every asset whose payments are listed, with or without a price.' })
  watchedAssets!: Asset[]
}

/** The API's word for a token's decimals is `decimal`. */
const withDecimal = <T extends { decimals: number }>(token: T): T & { decimal: number } => ({
  ...token,
  decimal: token.decimals,
})

@Resolver(() => SellerConfigInfo)
export class SellerConfigResolver {
  @Query(() => SellerConfigInfo)
  async sellerConfigInfo(@Ctx() { services }: Context): Promise<SellerConfigInfo> {
    const { seller, host, protocol, terms } = services.settings
    const { problems, deployment, heartbeat } = await services.status()
    return {
      isServiceOperational: problems.length === 0,
      serviceProblems: problems,
      dmnRegPendingOrderExpTime: services.pendingOrderTtlMs,
      domainHostChain: host.name,
      domainHostChainPrefix: host.ss58Prefix,
      domainRegistrationPriceFactor: terms.priceFactor,
      domainRegistrationPriceFixed: 0n,
      remarkProtName: protocol.protName,
      remarkProtVersion: REMARK_VERSION,
      remarkDestination: protocol.destination,
      sellerApiAuthTokenManager: services.addresses.tokenManager,
      sellerChain: seller.name,
      sellerChainGenesisHash: deployment?.sellerGenesis,
      sellerChainPrefix: deployment?.sellerPrefix ?? seller.ss58Prefix,
      sellerToken: {
        name: deployment?.token.name ?? seller.token,
        decimal: deployment?.token.decimals ?? seller.tokenDecimals,
      },
      sellerTreasuryAccount: services.addresses.treasury,
      assetsOnSale: assetsOnSale(services.settings, deployment, heartbeat).map(withDecimal),
      watchedAssets: (deployment?.assets ?? []).map(withDecimal),
    }
  }

  // The fields below come from the host chain. They stand apart so that a query without them never waits for it.

  @FieldResolver(() => Token, { nullable: true, description: 'Null until the host chain has answered once.' })
  async hostToken(@Ctx() { services }: Context): Promise<Token | undefined> {
    return (await services.host.facts())?.token
  }

  @FieldResolver(() => [String], { description: 'The endings on sale, without the dot.' })
  async domainTlds(@Ctx() { services }: Context): Promise<string[]> {
    return (await services.host.facts())?.tlds ?? services.settings.terms.tlds
  }

  @FieldResolver(() => EnergyRange, {
    nullable: true,
    description: 'Null when energy is not on sale, and until the host chain has answered once.',
  })
  async energyRange(@Ctx() { services }: Context): Promise<EnergyRange | undefined> {
    const [{ heartbeat }, facts] = await Promise.all([services.status(), services.host.facts()])
    return heartbeat?.withdrawn?.includes('energy') ? undefined : facts?.energyRange
  }
}
