import { Arg, Ctx, Field, ObjectType, Query, Resolver } from 'type-graphql'
import type { AccountRole, PendingOrder } from '../../api/graphql/pending/store'
import { accountArgument, nameArgument } from '../arguments'
import type { Context, Services } from '../context'
import { ApiError, badArgument } from '../errors'

@ObjectType({ simpleResolvers: true, description: 'An advisory reservation of a name. Accounts are lower-case hex.' })
class PendingOrderData {
  @Field(() => String, { description: 'The name, in lower case.' })
  id!: string

  @Field(() => String, { description: 'The same as `createdByAccount`.' })
  account!: string

  @Field(() => String)
  createdByAccount!: string

  @Field(() => String, { description: 'Who pays.' })
  signer!: string

  @Field(() => String, { nullable: true, description: 'Who gets the name.' })
  target!: string | null

  @Field(() => String, { description: 'The token in which the buyer means to pay.' })
  destination!: string

  @Field(() => String)
  clientId!: string

  @Field(() => Date, { description: 'When it was made.' })
  timestamp!: Date

  @Field(() => Boolean)
  purchaseInterrupted!: boolean

  @Field(() => Boolean)
  purchaseTxStarted!: boolean
}

@ObjectType({ simpleResolvers: true })
class PendingOrdersList {
  @Field(() => [PendingOrderData])
  orders!: PendingOrderData[]
}

function toList(orders: PendingOrder[]): PendingOrdersList {
  return {
    orders: orders.map((order) => ({
      id: order.id,
      account: order.account,
      createdByAccount: order.account,
      signer: order.signer,
      target: order.target,
      destination: order.destination,
      clientId: order.clientId,
      timestamp: new Date(order.createdAt),
      purchaseInterrupted: order.interrupted,
      purchaseTxStarted: order.txStarted,
    })),
  }
}

async function listBy(
  services: Services,
  role: AccountRole,
  argument: string,
  text: string,
): Promise<PendingOrdersList> {
  const { rows } = services.limits
  const orders = await services.reservations.byAccount(role, accountArgument(argument, text), rows + 1)
  if (orders.length > rows) {
    throw new ApiError('BAD_USER_INPUT', `More than ${rows} pending orders match. Ask for them by name.`)
  }
  return toList(orders)
}

@Resolver()
export class PendingOrderQueries {
  @Query(() => PendingOrdersList)
  async getPendingOrdersByIds(
    @Ctx() { services }: Context,
    @Arg('ids', () => [String]) ids: string[],
  ): Promise<PendingOrdersList> {
    if (ids.length > services.limits.ids) throw badArgument('ids', `may hold at most ${services.limits.ids} names`)
    return toList(await services.reservations.byNames(ids.map(nameArgument)))
  }

  @Query(() => PendingOrdersList)
  getPendingOrdersByAccount(
    @Ctx() { services }: Context,
    @Arg('account', () => String) account: string,
  ): Promise<PendingOrdersList> {
    return listBy(services, 'account', 'account', account)
  }

  @Query(() => PendingOrdersList)
  getPendingOrdersByCreatedByAccount(
    @Ctx() { services }: Context,
    @Arg('createdByAccount', () => String) createdByAccount: string,
  ): Promise<PendingOrdersList> {
    return listBy(services, 'account', 'createdByAccount', createdByAccount)
  }

  @Query(() => PendingOrdersList)
  getPendingOrdersBySigner(
    @Ctx() { services }: Context,
    @Arg('signer', () => String) signer: string,
  ): Promise<PendingOrdersList> {
    return listBy(services, 'signer', 'signer', signer)
  }

  @Query(() => PendingOrdersList)
  getPendingOrdersByTarget(
    @Ctx() { services }: Context,
    @Arg('target', () => String) target: string,
  ): Promise<PendingOrdersList> {
    return listBy(services, 'target', 'target', target)
  }
}
