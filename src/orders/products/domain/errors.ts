export const REASONS = {
  ErrorRegPaymentTokenInvalid: 'The purchase names a token that this seller does not take.',
  ErrorRegPaymentAmountInsufficient: 'The payment is less than the price.',
  ErrorRegInvalidTarget: 'The recipient is not a valid address.',
  ErrorRegAlreadyOwnedByTarget: 'The name is taken: the recipient already owns it.',
  ErrorRegUnavailable: 'The name is taken.',
  ErrorRegForbiddenTld: 'Names with this ending are not sold.',
  ErrorRegMinLengthInvalid: 'The name is too short.',
  ErrorRegMaxLengthInvalid: 'The name is too long.',
  ErrorRegMaxRegisteredDomainsLimit: 'The recipient owns as many names as one account may.',
  ErrorRegInvalidName: 'A name may hold only letters, digits and single hyphens between them.',
  ErrorRegReserved: 'The name is reserved.',
  ErrorRegRejected: 'The chain refused the registration.',
}

export type DomainStatus = keyof typeof REASONS

/** The pallet's errors that match one of the rules. */
export const REFUSALS: Record<string, DomainStatus> = {
  'Domains.DomainAlreadyOwned': 'ErrorRegUnavailable',
  'Domains.TldNotSupported': 'ErrorRegForbiddenTld',
  'Domains.TldNotSpecified': 'ErrorRegForbiddenTld',
  'Domains.DomainIsTooShort': 'ErrorRegMinLengthInvalid',
  'Domains.DomainIsTooLong': 'ErrorRegMaxLengthInvalid',
  'Domains.TooManyDomainsPerAccount': 'ErrorRegMaxRegisteredDomainsLimit',
  'Domains.DomainContainsInvalidChar': 'ErrorRegInvalidName',
  'Domains.SubdomainsNotAllowed': 'ErrorRegInvalidName',
  'Domains.DomainIsReserved': 'ErrorRegReserved',
}

/** The pallet's errors that blame the registrar, not the order. */
export const OUR_FAULTS = ['Domains.InsufficientBalanceToReserveDeposit', 'Domains.InsufficientBalanceToRegisterDomain']
