import type { ChainState } from '../../../chain/chain'
import type { Terms } from '../../../config/settings'
import type { AccountId } from '../../../support/account'
import { priced } from '../price'
import type { Appraisal, Request } from '../product'
import { applyRules, hasTarget, paidEnough, paidInRightToken, type Priced, type Rule } from '../rules'
import type { DomainStatus } from './errors'
import { type DomainName, isLegalLabel, splitName } from './name'
import { type DomainsPallet, domainsPallet } from './pallet'

interface Named {
  name: DomainName
  pallet: DomainsPallet
}

interface Subject extends Priced, Named {
  owner: AccountId | undefined
  tlds: string[]
}

const longEnough = ({ name, pallet }: Named): boolean => Buffer.byteLength(name.label) >= pallet.minLabelLength
const shortEnough = ({ name, pallet }: Named): boolean => Buffer.byteLength(name.full) <= pallet.maxNameLength
const legal = ({ name }: Named): boolean => isLegalLabel(name.label)

const rules: Rule<Subject, DomainStatus>[] = [
  { error: 'ErrorRegPaymentTokenInvalid', holds: paidInRightToken },
  { error: 'ErrorRegPaymentAmountInsufficient', holds: paidEnough },
  { error: 'ErrorRegInvalidTarget', holds: hasTarget },
  { error: 'ErrorRegAlreadyOwnedByTarget', holds: ({ owner, target }) => !owner || owner !== target },
  { error: 'ErrorRegUnavailable', holds: ({ owner }) => !owner },
  {
    error: 'ErrorRegForbiddenTld',
    holds: async ({ name, pallet, tlds }) => (await pallet.listsTld(name.tld)) ?? tlds.includes(name.tld),
  },
  { error: 'ErrorRegMinLengthInvalid', holds: longEnough },
  { error: 'ErrorRegMaxLengthInvalid', holds: shortEnough },
  {
    error: 'ErrorRegMaxRegisteredDomainsLimit',
    holds: async ({ target, pallet }) => !target || (await pallet.countOwnedBy(target)) < pallet.maxPerAccount,
  },
  { error: 'ErrorRegInvalidName', holds: legal },
  { error: 'ErrorRegReserved', holds: async ({ name, pallet }) => !(await pallet.isReserved(name.label)) },
  // The chain has no price for a label below its price table, and refuses it as too short.
  { error: 'ErrorRegMinLengthInvalid', holds: ({ price }) => price !== undefined },
]

export async function appraiseDomain(request: Request, host: ChainState, terms: Terms): Promise<Appraisal> {
  const named: Named = { name: splitName(request.item), pallet: domainsPallet(host) }
  const { name, pallet } = named
  const wellFormed = name.tld !== '' && longEnough(named) && shortEnough(named) && legal(named)
  const [hostPrice, owner] = wellFormed
    ? await Promise.all([pallet.priceOf(name.label), pallet.ownerOf(name.full)])
    : []
  return applyRules(rules, { ...priced(request, hostPrice, terms), ...named, owner, tlds: terms.tlds })
}
