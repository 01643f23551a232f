import { Arg, Ctx, Mutation, Resolver } from 'type-graphql'
import type { Refusal } from '../../api/graphql/pending/reservations'
import { isNameShaped, splitName } from '../../orders/products/domain/name'
import type { AccountId } from '../../support/account'
import { nameArgument, type Optional, optionalAccountArgument } from '../arguments'
import type { Context } from '../context'
import { ApiError, badArgument } from '../errors'

const DESTINATIONS = ['DOT', 'SUB']

const CODES: Record<Refusal['kind'], ApiError['extensions']['code']> = {
  taken: 'CONFLICT',
  'too-many': 'FORBIDDEN',
  foreign: 'FORBIDDEN',
  missing: 'NOT_FOUND',
}

function trueUnless(refusal: Refusal | undefined): true {
  if (refusal) throw new ApiError(CODES[refusal.kind], refusal.message)
  return true
}

/** Older dapps call it `account`, and newer ones `createdByAccount`. */
function creatorOf(account: Optional<string>, createdByAccount: Optional<string>): AccountId {
  const older = optionalAccountArgument('account', account)
  const creator = optionalAccountArgument('createdByAccount', createdByAccount) ?? older
  if (!creator) throw badArgument('createdByAccount', 'or "account" is required')
  if (older && older !== creator) throw badArgument('account', 'must be the same account as "createdByAccount"')
  return creator
}

const optional = { nullable: true }

@Resolver()
export class PendingOrderMutations {
  @Mutation(() => Boolean, { nullable: true, description: 'Reserves a name. A reservation never blocks a payment.' })
  async createPendingOrder(
    @Ctx() { services, client }: Context,
    @Arg('domain', () => String) domain: string,
    @Arg('account', () => String, optional) account: Optional<string>,
    @Arg('signer', () => String, optional) signer: Optional<string>,
    @Arg('createdByAccount', () => String, optional) createdByAccount: Optional<string>,
    @Arg('target', () => String, optional) target: Optional<string>,
    @Arg('destination', () => String, optional) destination: Optional<string>,
  ): Promise<boolean> {
    const id = nameArgument(domain)
    if (!isNameShaped(id)) {
      const flaw = splitName(id).tld === '' ? 'has no ending, and ' : ''
      throw badArgument('domain', `${flaw}must be a name such as "alice-in-chains.sub"`)
    }
    const creator = creatorOf(account, createdByAccount)
    const order = {
      id,
      account: creator,
      signer: optionalAccountArgument('signer', signer) ?? creator,
      target: optionalAccountArgument('target', target) ?? null,
      destination: destination?.trim() ?? 'DOT',
      clientId: await client(),
    }
    const { problems, deployment } = await services.status()
    if (!DESTINATIONS.includes(order.destination) && order.destination !== deployment?.token.name) {
      throw badArgument('destination', 'must be "DOT", "SUB" or the seller’s token')
    }
    if (problems.length > 0) {
      const reasons = problems.map(({ message }) => message).join(' ')
      throw new ApiError('SERVICE_UNAVAILABLE', `The seller is not taking orders. ${reasons}`)
    }
    return trueUnless(await services.reservations.reserve(order))
  }

  @Mutation(() => Boolean, { nullable: true, description: 'Sets the flags that are given. For the creating client.' })
  async updatePendingOrderPurchaseStatus(
    @Ctx() { services, client }: Context,
    @Arg('id', () => String) id: string,
    @Arg('interrupted', () => Boolean, optional) interrupted: Optional<boolean>,
    @Arg('txStarted', () => Boolean, optional) txStarted: Optional<boolean>,
  ): Promise<boolean> {
    const flags = { interrupted: interrupted ?? undefined, txStarted: txStarted ?? undefined }
    return trueUnless(await services.reservations.flag(nameArgument(id), await client(), flags))
  }

  @Mutation(() => Boolean, { nullable: true, description: 'The older form of `updatePendingOrderPurchaseStatus`.' })
  updatePendingOrderPurchaseStatusById(
    @Ctx() context: Context,
    @Arg('id', () => String) id: string,
    @Arg('interrupted', () => Boolean, optional) interrupted: Optional<boolean>,
  ): Promise<boolean> {
    return this.updatePendingOrderPurchaseStatus(context, id, interrupted, undefined)
  }

  @Mutation(() => Boolean, { nullable: true, description: 'Ends a reservation, or succeeds if it has ended.' })
  async deletePendingOrderById(
    @Ctx() { services, client }: Context,
    @Arg('id', () => String) id: string,
  ): Promise<boolean> {
    return trueUnless(await services.reservations.release(nameArgument(id), await client()))
  }
}
