import type { ChainState } from '../../../chain/chain'
import type { Terms } from '../../../config/settings'
import { Domain, DomainRegistrationOrder } from '../../../model'
import type { Product, Sale } from '../product'
import { type DomainStatus, OUR_FAULTS, REASONS, REFUSALS } from './errors'
import { isNameShaped, normalizeName } from './name'
import { domainsPallet } from './pallet'
import { appraiseDomain } from './rules'
import { supplyDomains } from './supply'

async function gone({ item, target }: Sale, host: ChainState): Promise<DomainStatus | undefined> {
  const owner = await domainsPallet(host).ownerOf(normalizeName(item))
  return owner && (owner === target ? 'ErrorRegAlreadyOwnedByTarget' : 'ErrorRegUnavailable')
}

export function createDomainProduct(terms: Terms): Product {
  return {
    id: 'domain',
    action: 'DMN_REG',
    entity: DomainRegistrationOrder,
    table: 'domain_registration_order',
    itemField: 'domainName',
    errors: { module: 'Domain', reasons: REASONS },
    proof: 'Domains.DomainRegistered',
    essential: true,

    describe(item) {
      const id = normalizeName(item)
      const domain = isNameShaped(id) ? new Domain({ id }) : undefined
      return { fields: { domain }, related: domain ? [domain] : [] }
    },

    claim: normalizeName,
    appraise: (request, host) => appraiseDomain(request, host, terms),
    supply: supplyDomains,

    gone,

    async explain(failure, sale, host) {
      if (OUR_FAULTS.includes(failure)) return undefined
      const status = REFUSALS[failure] ?? 'ErrorRegRejected'
      return (status === 'ErrorRegUnavailable' && (await gone(sale, host))) || status
    },

    // A name can lapse and be sold again, and a re-index learns of the sales in any order.
    async onDelivered(db, orders) {
      await db.query(
        `UPDATE domain SET owner_id = latest.target_id, created_at = latest.time, created_at_block = latest.height
           FROM (SELECT DISTINCT ON (o.domain_id) o.domain_id, o.target_id, sold.height,
                        coalesce(sold.time, o.created_at_time) AS time
                   FROM unnest($1::varchar[], $2::integer[], $3::timestamptz[]) AS sold (id, height, time)
                   JOIN domain_registration_order o USING (id)
                  ORDER BY o.domain_id, 4 DESC, o.payment_id DESC) latest
          WHERE domain.id = latest.domain_id AND (domain.created_at IS NULL OR domain.created_at <= latest.time)`,
        [
          orders.map(({ opId }) => opId),
          orders.map(({ block }) => block?.height),
          orders.map(({ block }) => block && new Date(block.time)),
        ],
      )
    },
  }
}
